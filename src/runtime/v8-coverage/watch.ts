/**
 * Keeps another coverage tool's figures as they are without dascov. V8 counts the code that runs, which has counters
 * in it, and tools such as c8 and node:test lay its offsets over the file on disk. So V8's coverage is restored
 * wherever it leaves the engine: in the files of NODE_V8_COVERAGE, and in the inspector's answers.
 */

import { isReversible } from '../../instrument/counters.ts';
import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import { hasNodeFlag, type RunSettings } from '../run-settings.ts';
import { inheritedRole } from '../runner-role.ts';
import { isLoaded, restoreInspectorAnswers } from './inspector.ts';
import { type Substitution, storeSubstitution } from './substitutions.ts';
import { restoreFilesWhenWritten } from './writes.ts';

export const WOULD_MISLEAD_V8 =
  "its instrumented code would have changed the figures of the tool that reads V8's coverage, such as c8 or node --test. Turn that tool's coverage off in this command";

const LOADED_BY_TOOL =
  "V8's coverage is on, and a test runner or a bundler loads instrumented code, so the figures of c8 or the like are off. Run that tool without dascov";

const REQUIRED_UNDER_VITEST =
  "Vitest's own v8 coverage is wrong for the files that Node.js loads by itself, as with require(), and so are its thresholds. Turn it off with --coverage.enabled=false, and dascov judges them";

let hasWarned = false;
let watchesFiles = false;
let watchesInspector = false;

/** tap uses the inspector, which the thread that runs the module hooks cannot see. */
function isV8CoverageOn(): boolean {
  return watchesFiles || !!process.env.NODE_V8_COVERAGE || process.env._TAPJS_PROCESSINFO_COVERAGE_ === '1';
}

function watchFiles(settings: RunSettings): void {
  if (!watchesFiles) restoreFilesWhenWritten(settings);
  watchesFiles = true;
}

/** Call it as a thread starts, and where the program may have turned V8's coverage on since. */
export function watchV8Coverage(settings: RunSettings): void {
  if (process.env.NODE_V8_COVERAGE || hasNodeFlag(/^--experimental-test-coverage/)) watchFiles(settings);
}

export function watchInspector(settings: RunSettings): void {
  if (watchesInspector || !isLoaded('inspector')) return;
  watchesInspector = true;
  restoreInspectorAnswers(settings);
}

/** V8's offsets in code that was printed anew cannot be traced back. */
export function wouldMisleadV8(counters: string): boolean {
  return !isReversible(counters) && isV8CoverageOn();
}

/** Call it for each file that is about to run with counters. The program may have turned V8's coverage on by then. */
export function keepForV8Coverage(settings: RunSettings, substitution: Substitution): void {
  watchInspector(settings);
  // That provider lays V8's offsets over what Vite makes of the file, which is other code than runs here.
  if (watchesInspector && inheritedRole()?.hasV8Provider) logProblem(settings.folder, warning(REQUIRED_UNDER_VITEST));
  if (!isV8CoverageOn()) return;
  if (process.env.NODE_V8_COVERAGE) watchFiles(settings);
  storeSubstitution(settings.folder, substitution);
}

/** Call it where a tool loads a file with counters by itself. It compiles and wraps the code, out of our sight. */
export function warnIfV8Counts({ folder }: RunSettings): void {
  if (hasWarned || !watchesFiles) return;
  hasWarned = true;
  logProblem(folder, warning(LOADED_BY_TOOL));
}
