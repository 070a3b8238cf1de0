/** Tells a file that holds tests from the helpers and fixtures beside it. It errs towards yes. */
import { isSourcePath } from '../basics/paths.ts';
import { isTestOrToolFile } from './selection.ts';

const NAMED_AS_TEST = /[._-](?:test|spec|cy)\.\w+$|(?:^|\/)(?:tests?|test-[^/]*)\.\w+$/;
const NOT_RUN = /(?:^|\/)(?:_*(?:fixtures?|mocks?|helpers?|support|utils?|snapshots?)_*|node_modules)\//;
const DECLARES_TESTS =
  /(?<![\w$.])(?:test|it|describe|suite|specify|tape)(?:\.\w+)*\s*[(`]|["'](?:node:test|tape|tap|ava|uvu)["']/;
const ASSERTS = /["'](?:node:)?assert(?:\/strict)?["']/;

export function mayHoldTests(path: string, text: () => string): boolean {
  if (!isSourcePath(path)) return false;
  if (NAMED_AS_TEST.test(path)) return !/(?:^|\/)(?:_*fixtures?_*|node_modules)\//.test(path);
  if (!isTestOrToolFile(path) || NOT_RUN.test(path)) return false;
  const source = text();
  // A script that only asserts is a test too, unless it is there to be imported.
  return DECLARES_TESTS.test(source) || (ASSERTS.test(source) && !/\bexports?\b/.test(source));
}
