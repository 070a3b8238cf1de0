/** Tells a file that holds tests from the helpers and fixtures beside it, by its name and text. */
import { isSourcePath } from '../basics/paths.ts';
import { isTestOrToolFile } from './selection.ts';

const TEST_ENDING = /[._-](?:test|spec|cy)\.\w+$/;
const TEST_NAME = /(?:^|\/)(?:tests?|test-[^/]*)\.\w+$/;
const NEVER_RUN = /(?:^|\/)(?:_*fixtures?_*|node_modules)\//;
const HELPER_FOLDER = /(?:^|\/)_*(?:mocks?|helpers?|support|utils?|snapshots?)_*\//;
const CALLS_TEST = /(?<![\w$.])(?:test|it|describe|suite|specify|tape)(?:\.\w+)*\s*[(`]/;
const NAMES_RUNNER = /["'](?:node:test|tape|tap|ava|uvu)["']/;
const ASSERTS = /["'](?:node:)?assert(?:\/strict)?["']/;
const EXPORTS = /^\s*(?:export\s|(?:module\.)?exports\b)/m;
const ROOT_HOOK = /^(?:test\.)?(?:(?:before|after)(?:Each)?|setup|teardown|suiteSetup|suiteTeardown)\s*\(/m;

/** Errs towards yes. */
export function mayHoldTests(path: string, text: () => string): boolean {
  if (!isSourcePath(path) || NEVER_RUN.test(path)) return false;
  if (TEST_ENDING.test(path) || TEST_NAME.test(path)) return true;
  if (!isTestOrToolFile(path)) return false;
  const source = text();
  // Such a folder may also hold the tests of the project's own utilities.
  if (HELPER_FOLDER.test(path)) return CALLS_TEST.test(source) && !EXPORTS.test(source);
  // A script that only asserts is a test too, unless it is there to be imported.
  return CALLS_TEST.test(source) || NAMES_RUNNER.test(source) || (ASSERTS.test(source) && !/\bexports?\b/.test(source));
}

/** Errs towards no: a setup file or a shared suite can look much like a test file. */
export function holdsOnlyTests(path: string, text: string): boolean {
  return TEST_ENDING.test(path) && CALLS_TEST.test(text) && !EXPORTS.test(text);
}

/** Under mocha and node:test, a hook outside any suite runs for every test file of the process. */
export function hasRootHook(text: string): boolean {
  return ROOT_HOOK.test(text) && !/["']vitest["']/.test(text);
}
