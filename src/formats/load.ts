import { listSome } from '../basics/messages.ts';
import { type Coverage, MEASURES, type Measure } from '../coverage/model.ts';
import type { PackedFile } from '../coverage/packed/file.ts';
import { Sums } from '../coverage/packed/sums.ts';
import { patternWarnings } from '../coverage/pattern-warnings.ts';
import { type Selection, selector } from '../coverage/selection.ts';
import { lacksRecords } from '../coverage/totals.ts';
import { type Problem, warning } from '../problems/problem.ts';
import type { KnownLayouts } from '../saved/file.ts';
import type { SavedRun } from '../saved/types.ts';
import { type Chunks, fileChunks, textChunks } from './bytes.ts';
import { STANDARD_INPUT } from './find.ts';
import { EmptyInputError, IdleProcessError } from './identify.ts';
import { InputMatcher, type MatchOptions } from './paths/inputs.ts';
import { readSections } from './read.ts';
import type { SectionListener } from './reader.ts';

export interface LoadOptions extends Selection, MatchOptions {
  /** Take an input that names no file as empty coverage, with a warning. */
  allowEmpty?: boolean;
  /** Whether to keep LCOV's MC/DC records. */
  conditions?: boolean;
  onProgress?(name: string, bytes: number): void;
  /** Takes what dascov itself measured, and returns the paths of its files. */
  onSavedRun?(run: SavedRun, input: string): string[];
}

export interface Loaded {
  problems: Problem[];
  coverage: Coverage;
  /**
   * For each measure, the files that no input has recorded it for. Producers leave out `BRF` for a file
   * without branches, so a measure that an input has for one file counts as recorded for all of its files.
   */
  unrecorded: Record<Measure, string[]>;
}

const BITS = { branches: 1, functions: 2, conditions: 4 };

function measuresOf(file: PackedFile): number {
  const usual = (file.has('branches') ? BITS.branches : 0) | (file.has('functions') ? BITS.functions : 0);
  return usual | (file.conditions ? BITS.conditions : 0);
}

/** Reads and merges inputs one after another, so memory follows the source and not their number. */
export async function loadTracefiles(inputs: readonly string[], options: LoadOptions): Promise<Loaded> {
  const problems: Problem[] = [];
  const selects = selector(options);
  const conflicts = new Map<string, number>();
  const onConflict = (path: string, line: number): unknown => conflicts.has(path) || conflicts.set(path, line);
  const sums = new Sums(onConflict);
  const hasPatterns = options.include.length + options.exclude.length > 0;
  /** Every path that the patterns were tried on, and how it was written. */
  const tried = new Map<string, string>();
  const layouts: KnownLayouts = new Map();
  let idle = 0;
  const wanted = BITS.branches | BITS.functions | (options.conditions ? BITS.conditions : 0);
  const inputMatcher = new InputMatcher(options, inputs.length, problems, onConflict);

  for (const input of inputs) {
    const name = input === STANDARD_INPUT ? 'standard input' : input;
    const lacking: PackedFile[] = [];
    let measures = 0;
    let dropsConditions = false;
    const add = (file: PackedFile, path: string): void => {
      if (hasPatterns && !tried.has(path)) tried.set(path, file.path);
      if (!selects(path, file.path)) {
        file.discard();
        return;
      }
      file.path = path;
      const merged = sums.add(file);
      if (merged === file && inputs.length > 1) file.expectMerges();
      if (measuresOf(merged) !== wanted) lacking.push(merged);
    };
    const { take, end } = inputMatcher.open(input, add, selects);
    const onSection: SectionListener = (file, origin) => {
      if (file.conditions && !options.conditions) {
        dropsConditions = true;
        file.conditions = undefined;
        delete file.stated?.conditions;
      }
      measures |= measuresOf(file);
      take(file, origin);
    };
    const imported: string[][] = [];
    const onRun = (run: SavedRun): void => {
      imported.push(run.imported);
      for (const path of options.onSavedRun?.(run, input) ?? []) if (hasPatterns) tried.set(path, path);
    };
    try {
      const chunks = input === STANDARD_INPUT ? (process.stdin as Chunks) : fileChunks(input);
      problems.push(...(await readSections(name, withProgress(name, chunks, options), onSection, { layouts, onRun })));
      for (const text of imported.flat()) problems.push(...(await readSections(name, textChunks(text), onSection)));
      if (dropsConditions)
        problems.push(warning(`${name}: its MCDC records were passed over. To read them, add --measure conditions`));
    } catch (error) {
      // A process that loaded nothing is usual, as long as another did.
      if (!(error instanceof IdleProcessError && ++idle < inputs.length)) {
        if (!(options.allowEmpty && error instanceof EmptyInputError)) throw error;
        problems.push(warning(error.message));
      }
    }
    end();
    for (const file of lacking) file.credited |= measures;
  }

  inputMatcher.finish();
  if (conflicts.size > 0) {
    const places = listSome([...conflicts].map(([path, line]) => `${path}:${line}`));
    problems.push(warning(`the inputs were made from sources that differ: checksums conflict at ${places}`));
  }
  const unrecorded: Loaded['unrecorded'] = { statements: [], branches: [], functions: [], lines: [], conditions: [] };
  sums.forEach((dialects, path) => {
    let recorded = 0;
    let hasStatements = true;
    for (const file of dialects) {
      recorded |= measuresOf(file) | file.credited;
      hasStatements &&= file.has('statements');
    }
    if (!hasStatements) unrecorded.statements.push(path);
    if (!(recorded & BITS.branches)) unrecorded.branches.push(path);
    if (!(recorded & BITS.functions)) unrecorded.functions.push(path);
    if (options.conditions && !(recorded & BITS.conditions)) unrecorded.conditions.push(path);
  });
  problems.push(...patternWarnings(options, tried.keys(), tried).map(warning));
  const coverage = sums.finish();
  return { coverage, unrecorded, problems: [...problems, ...namePartialRecords(coverage)] };
}

/** A merged file that is written has the records alone, so a later gate could not know. */
function namePartialRecords(coverage: Coverage): Problem[] {
  const paths: string[] = [];
  for (const file of coverage.values())
    if (file.stated && MEASURES.some((measure) => lacksRecords(file, measure))) paths.push(file.path);
  const text = `one input has only totals where another has fewer records, and only those are counted: ${listSome(paths)}`;
  return paths.length > 0 ? [warning(text)] : [];
}

async function* withProgress(name: string, chunks: Chunks, { onProgress }: LoadOptions): Chunks {
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    onProgress?.(name, bytes);
    yield chunk;
  }
}
