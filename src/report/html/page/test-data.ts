/** Reads the blocks that say which test ran what. */
import { CATALOGUE_ID, type Catalogue, type PackedLines, REACH_ID, TEST_LINES_ID } from '../data.ts';
import { unpackBlock } from './body.ts';

export type TestedFile = Catalogue['files'][number];
/** By line, in ascending order: places in the catalogue's `labels`. */
export type TestsByLine = Map<number, number[]>;

const MOST_KEPT = 16;
const kept = new Map<string, Promise<unknown>>();

function read<T>(id: string): Promise<T> {
  const value = kept.get(id) ?? unpackBlock(id).then((bytes) => JSON.parse(new TextDecoder().decode(bytes)));
  kept.delete(id);
  kept.set(id, value);
  if (kept.size > MOST_KEPT) kept.delete([...kept.keys()][0]);
  return value as Promise<T>;
}

function fromGaps(gaps: number[]): number[] {
  const numbers = [...gaps];
  for (let i = 1; i < numbers.length; i++) numbers[i] += numbers[i - 1];
  return numbers;
}

export const readCatalogue = (): Promise<Catalogue> => read(CATALOGUE_ID);

export interface FileTests {
  /** The lines on which a statement or a function starts. */
  starts: TestsByLine;
  /** The lines inside a statement, which have its tests. */
  inner: TestsByLine;
}

export function unpackLines([gaps, lines, places]: PackedLines): FileTests {
  const sets = gaps.map(fromGaps);
  const tests: FileTests = { starts: new Map(), inner: new Map() };
  for (const [i, line] of fromGaps(lines).entries()) {
    if (places[i] < 0) tests.inner.set(line, sets[~places[i]]);
    else tests.starts.set(line, sets[places[i]]);
  }
  return tests;
}

export async function testsByLine([, block, place]: TestedFile): Promise<FileTests> {
  return unpackLines((await read<PackedLines[]>(TEST_LINES_ID + block))[place]);
}

export async function filesOfTest({ files }: Catalogue, test: number): Promise<TestedFile[]> {
  const reach = await read<number[][]>(REACH_ID);
  return files.filter((_, file) => fromGaps(reach[file]).includes(test));
}

export function linesOfTest(lines: TestsByLine, test: number): number[] {
  const sets = new Set([...new Set(lines.values())].filter((set) => set.includes(test)));
  return [...lines].flatMap(([line, set]) => (sets.has(set) ? line : []));
}
