/** Layouts of source files that are not being loaded. */
import { readFileSync, statSync } from 'node:fs';
import { isSourcePath } from '../basics/paths.ts';
import type { Outline } from '../coverage/function-rows.ts';
import type { FileCoverage } from '../coverage/model.ts';
import { tallyOf } from '../coverage/totals.ts';
import { type EngineChoice, instrument } from '../instrument/instrument.ts';
import type { Instrumented } from '../instrument/layout.ts';
import { declaredKind } from '../runtime/declared-kind.ts';

/** The very layout that loading the file gives it. Throws a ParseError for what is not a program. */
export function layoutOfSource(
  file: string,
  source: string,
  engine: EngineChoice,
): Pick<Instrumented, 'layout' | 'warnings'> {
  return instrument(source, { path: file, kind: declaredKind(file), engine });
}

/** The outline of a file that came from a tracefile without end lines, if its source is at `path`. */
export function outlineOf(file: FileCoverage, path: string): Outline | undefined {
  if (tallyOf(file, 'statements') || !isSourcePath(path)) return undefined;
  if (!file.functions?.some(({ endLine }) => endLine === 0)) return undefined;
  try {
    // A tracefile can name anything, a pipe included.
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
    return isFile ? layoutOfSource(path, readFileSync(path, 'utf8'), 'fast').layout : undefined;
  } catch {
    return undefined;
  }
}
