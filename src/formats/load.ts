import { dirname, resolve } from 'node:path';
import { type Findings, listSome } from '../basics/messages.ts';
import { type Rewrite, rewritePath, tidyPath } from '../basics/paths.ts';
import type { Coverage, Measure } from '../coverage/model.ts';
import { absorbFile, type PackedFile } from '../coverage/packed/file.ts';
import { type Selection, selector } from '../coverage/selection.ts';
import { type Chunks, fileChunks } from './bytes.ts';
import { STANDARD_INPUT } from './find.ts';
import { EmptyInputError } from './identify.ts';
import { Placer } from './place.ts';
import { readSections } from './read.ts';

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
const BOTH = BITS.branches | BITS.functions;

function measuresOf(file: PackedFile): number {
  return (file.has('branches') ? BITS.branches : 0) | (file.has('functions') ? BITS.functions : 0);
}

/** Reads and merges inputs one after another, so memory follows the source and not their number. */
export async function loadTracefiles(inputs: readonly string[], options: LoadOptions): Promise<Loaded> {
  const coverage = new Map<string, PackedFile>();
  const findings: Findings = { warnings: [], damage: [] };
  const selects = selector(options);
  const conflicts = new Map<string, number>();
  const onConflict = (path: string, line: number): unknown => conflicts.has(path) || conflicts.set(path, line);
  /** For each file that lacks a measure, a bit for each that an input with that file has recorded. */
  const credited = new Map<PackedFile, number>();
  const rewrite = (path: string): string => (options.rewrites?.length ? rewritePath(path, options.rewrites) : path);
  let placer = new Placer(options.root, undefined);

  for (const input of inputs) {
    const name = input === STANDARD_INPUT ? 'standard input' : input;
    const home = options.fromRoot || input === STANDARD_INPUT ? undefined : dirname(resolve(input));
    if (home !== placer.home) placer = new Placer(options.root, home);
    const unplaced = new Map<string, PackedFile>();
    const lacking: PackedFile[] = [];
    let measures = 0;
    const add = (file: PackedFile, path: string): void => {
      if (!selects(path, file.path)) {
        file.discard();
        return;
      }
      file.path = path;
      const merged = absorbFile(coverage, file, onConflict);
      if (merged === file && inputs.length > 1) file.expectMerges();
      if (measuresOf(merged) !== BOTH) lacking.push(merged);
    };
    try {
      const chunks = input === STANDARD_INPUT ? (process.stdin as Chunks) : fileChunks(input);
      const { warnings, damage } = await readSections(name, withProgress(name, chunks, options), (file) => {
        measures |= measuresOf(file);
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
    for (const file of lacking) {
      if (measures & ~measuresOf(file)) credited.set(file, (credited.get(file) ?? 0) | measures);
    }
  }

  if (conflicts.size > 0) {
    const places = listSome([...conflicts].map(([path, line]) => `${path}:${line}`));
    findings.warnings.push(`the inputs were made from sources that differ: checksums conflict at ${places}`);
  }
  const unrecorded: Loaded['unrecorded'] = { statements: [], branches: [], functions: [], lines: [] };
  for (const file of coverage.values()) {
    const recorded = measuresOf(file) | (credited.get(file) ?? 0);
    if (!file.has('statements')) unrecorded.statements.push(file.path);
    if (!(recorded & BITS.branches)) unrecorded.branches.push(file.path);
    if (!(recorded & BITS.functions)) unrecorded.functions.push(file.path);
  }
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
