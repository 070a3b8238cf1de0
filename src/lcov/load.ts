import { addFile } from '../coverage/merge.ts';
import { type Findings, listSome } from '../coverage/messages.ts';
import { type Coverage, MEASURES, type Measure } from '../coverage/model.ts';
import { type Rewrite, rewritePath, tidyPath } from '../coverage/paths.ts';
import { type Selection, selector } from '../coverage/selection.ts';
import { tallyOf } from '../coverage/totals.ts';
import { type Chunks, fileChunks } from './bytes.ts';
import { STANDARD_INPUT } from './find.ts';
import { placer } from './place.ts';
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

/** Reads and merges inputs one after another, so memory follows the source and not their number. */
export async function loadTracefiles(inputs: readonly string[], options: LoadOptions): Promise<Loaded> {
  const coverage: Coverage = new Map();
  const findings: Findings = { warnings: [], damage: [] };
  const selects = selector(options);
  const conflicts = new Map<string, number>();
  const onConflict = (path: string, line: number): unknown => conflicts.has(path) || conflicts.set(path, line);
  const recorded = new Map<string, Set<Measure>>();

  for (const input of inputs) {
    const written: Coverage = new Map();
    const name = input === STANDARD_INPUT ? 'standard input' : input;
    try {
      const chunks = input === STANDARD_INPUT ? (process.stdin as Chunks) : fileChunks(input);
      const { warnings, damage } = await readSections(name, withProgress(name, chunks, options), (file) => {
        file.path = tidyPath(file.path);
        addFile(written, file, onConflict);
      });
      findings.warnings.push(...warnings);
      findings.damage.push(...damage);
    } catch (error) {
      if (!(options.allowEmpty && error instanceof EmptyInputError)) throw error;
      findings.warnings.push(error.message);
    }

    const files = [...written.values()];
    const measures = new Set(MEASURES.filter((measure) => files.some((file) => tallyOf(file, measure))));
    const rewritten = files.map(({ path }) => rewritePath(path, options.rewrites ?? []));
    const place = placer(options.root, options.fromRoot || input === STANDARD_INPUT ? undefined : input, rewritten);
    files.forEach((file, i) => {
      const path = place(rewritten[i]);
      if (!selects(path, file.path)) return;
      file.path = path;
      addFile(coverage, file, onConflict);
      const known = recorded.get(path);
      recorded.set(
        path,
        known && [...known].some((measure) => !measures.has(measure)) ? new Set([...known, ...measures]) : measures,
      );
    });
  }

  if (conflicts.size > 0) {
    const places = listSome([...conflicts].map(([path, line]) => `${path}:${line}`));
    findings.warnings.push(`the inputs were made from sources that differ: checksums conflict at ${places}`);
  }
  const lacking = (measure: Measure): string[] =>
    [...coverage.values()]
      .filter((file) => (measure === 'statements' ? !file.statements : !recorded.get(file.path)?.has(measure)))
      .map(({ path }) => path);
  const unrecorded = {
    statements: lacking('statements'),
    branches: lacking('branches'),
    functions: lacking('functions'),
    lines: [],
  };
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
