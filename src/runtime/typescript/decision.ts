/** Which files dascov compiles itself, and how. */
import { relativeToRoot } from '../../basics/paths.ts';
import { isInProject } from '../../coverage/selection.ts';
import { languageOf } from '../../instrument/parse.ts';
import type { TranspileOptions } from '../../instrument/transpile.ts';
import { leaveNote } from '../counters/run-folder.ts';
import { declaredKind } from '../declared-kind.ts';
import type { RunSettings } from '../run-settings.ts';
import { needsTranspiling, tsconfigOf } from './project.ts';

export function mayTranspile(file: string, { scope }: RunSettings): boolean {
  return needsTranspiling(file) || (languageOf(file) !== 'js' && isInProject(scope, file));
}

export function transpileOptions(
  file: string,
  { required }: { required?: boolean },
  { folder, scope, preload }: RunSettings,
): TranspileOptions & { preload: string } {
  let compilerOptions: TranspileOptions['compilerOptions'] = {};
  try {
    compilerOptions = tsconfigOf(file)?.config.compilerOptions ?? {};
  } catch (error) {
    const text = `${relativeToRoot(scope.root, file)}: compiled without its tsconfig.json: ${(error as Error).message}`;
    leaveNote(folder, { kind: 'warning', text });
  }
  // The code may name helpers by their path, so where dascov is installed is part of the cache's key.
  return {
    path: file,
    kind: declaredKind(file),
    required,
    compilerOptions,
    nodeVersion: process.versions.node,
    preload,
  };
}
