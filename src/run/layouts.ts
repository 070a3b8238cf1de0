/** Layouts of source files that are not being loaded, and their union with counts. */
import { readFileSync, statSync } from 'node:fs';
import type { Outline } from '../coverage/function-rows.ts';
import type { Detail, FileCoverage } from '../coverage/model.ts';
import { isSourcePath } from '../coverage/paths.ts';
import { type EngineChoice, instrument } from '../instrument/instrument.ts';
import type { Instrumented, Layout } from '../instrument/layout.ts';
import { declaredKind } from '../runtime/project.ts';

/** Without counts, nothing ran. */
export function detailOf({ statements, functions, branches }: Layout, counts?: Float64Array): Detail {
  const count = (slot: number): number => counts?.[slot] ?? 0;
  return {
    statements: statements.map(({ span, slot }) => ({ span, count: count(slot) })),
    functions: functions.map(({ name, declaration, body, slot }) => ({ name, declaration, body, count: count(slot) })),
    branches: branches.map(({ kind, span, block, arms }) => ({
      kind,
      span,
      block,
      arms: arms.map((arm) => ({ span: arm.span, count: count(arm.slot) })),
    })),
  };
}

/** The very layout that loading the file gives it. Throws a ParseError for what is not a program. */
export function layoutOfSource(
  file: string,
  source: string,
  engine: EngineChoice,
): Pick<Instrumented, 'layout' | 'warnings'> {
  return instrument(source, { path: file, kind: declaredKind(file), engine });
}

/** The outline of a file that came from a tracefile without end lines, if its source is at `path`. */
export function outlineOf({ detail, functions }: FileCoverage, path: string): Outline | undefined {
  if (detail || !isSourcePath(path) || !functions?.some(({ endLine }) => endLine === 0)) return undefined;
  try {
    // A tracefile can name anything, a pipe included.
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
    return isFile ? layoutOfSource(path, readFileSync(path, 'utf8'), 'fast').layout : undefined;
  } catch {
    return undefined;
  }
}
