import { absorbFile } from '../coverage/merge.ts';
import { type Findings, listSome } from '../coverage/messages.ts';
import type { Coverage, FileCoverage, Measure } from '../coverage/model.ts';
import { type Rewrite, rewritePath, tidyPath } from '../coverage/paths.ts';
import { type Selection, selector } from '../coverage/selection.ts';
import { type Chunks, fileChunks } from './bytes.ts';
import { STANDARD_INPUT } from './find.ts';
import { Placer } from './place.ts';
import { EmptyInputError, readSections } from './read.ts';

export interface LoadOptions extends Selection {
  rewrites?: readonly Rewrite[];
  /** Take an input that names no file as empty coverage, with a warning. */
  allowEmpty?: boolean;
  /** Keep relative paths as they are, as when the tracefile was written for this root. */
  fromRoot?: boolean;
  onProgress?(name: string, bytes: number): void;
}

export interface Loaded extends Findings {
  coverage: Coverage;
  /**
   * For each measure, the files that no input has recorded it for. Producers leave out `BRF` for a file
   * without branches, so a measure that an input has for one file counts as recorded for all of its files.
   */
  unrecorded: Record<Measure, string[]>;
}

const BITS = { branches: 1, functions: 2 };

/** Reads and merges inputs one after another, so memory follows the source and not their number. */
export async function loadTracefiles(inputs: readonly string[], options: LoadOptions): Promise<Loaded> {
  const coverage: Coverage = new Map();
  const findings: Findings = { warnings: [], damage: [] };
  const selects = selector(options);
  const conflicts = new Map<string, number>();
  const onConflict = (path: string, line: number): unknown => conflicts.has(path) || conflicts.set(path, line);
  /** For each path, a bit for each measure that an input with that file has recorded. */
  const recorded = new Map<string, number>();

  for (const input of inputs) {
    const name = input === STANDARD_INPUT ? 'standard input' : input;
    const placer = new Placer(options.root, options.fromRoot || input === STANDARD_INPUT ? undefined : input);
    const rewrite = (path: string): string => rewritePath(path, options.rewrites ?? []);
    const unplaced: Coverage = new Map();
    const paths = new Set<string>();
    let measures = 0;
    const add = (file: FileCoverage, path: string): void => {
      if (!selects(path, file.path)) return;
      file.path = coverage.get(path)?.path ?? path;
      paths.add(file.path);
      absorbFile(coverage, file, onConflict);
    };
    try {
      const chunks = input === STANDARD_INPUT ? (process.stdin as Chunks) : fileChunks(input);
      const { warnings, damage } = await readSections(name, withProgress(name, chunks, options), (file) => {
        measures |= (file.branches ? BITS.branches : 0) | (file.functionTally || file.functions ? BITS.functions : 0);
        file.path = tidyPath(file.path);
        const path = placer.alone(rewrite(file.path));
        if (path === undefined) absorbFile(unplaced, file, onConflict);
        else add(file, path);
      });
      findings.warnings.push(...warnings);
      findings.damage.push(...damage);
    } catch (error) {
      if (!(options.allowEmpty && error instanceof EmptyInputError)) throw error;
      findings.warnings.push(error.message);
    }
    const placed = placer.together([...unplaced.keys()].map(rewrite));
    for (const [i, file] of [...unplaced.values()].entries()) add(file, placed[i]);
    for (const path of paths) recorded.set(path, (recorded.get(path) ?? 0) | measures);
  }

  if (conflicts.size > 0) {
    const places = listSome([...conflicts].map(([path, line]) => `${path}:${line}`));
    findings.warnings.push(`the inputs were made from sources that differ: checksums conflict at ${places}`);
  }
  const lacking = (bit: number): string[] => [...recorded.keys()].filter((path) => !((recorded.get(path) ?? 0) & bit));
  const statements = [...coverage.keys()].filter((path) => !coverage.get(path)?.statements);
  const unrecorded = { statements, branches: lacking(BITS.branches), functions: lacking(BITS.functions), lines: [] };
  return { coverage, unrecorded, ...findings };
}

async function* withProgress(name: string, chunks: Chunks, { onProgress }: LoadOptions): Chunks {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    onProgress?.(name, bytes);
    yield chunk;
  }
}
