/** A module with a top-level `await` goes on loading inside the test that imports it, where nothing marks the end. */
import { spanHolds } from '../coverage/model.ts';
import { type Recording, union } from '../coverage/recording.ts';

/** On a line that is not indented, or in a block that starts on one. */
const MAY_AWAIT_AT_TOP = /^(?![ \t]|.*\basync\b).*\bawait\b|^(?:try|if|for|while|switch)\b[\s\S]*?\bawait\b/m;

/** For each test that loaded such a module, the test files that share it. They may depend on all that the test ran. */
export function sharersByTest(
  { sources, tests, loaders: loadersByPath }: Recording,
  textOf: (path: string) => string | undefined,
): Map<number, readonly number[]> {
  const sharers = new Map<number, readonly number[]>();
  for (const [path, recorded] of sources) {
    const text = textOf(path);
    if (!text?.includes('await') || !MAY_AWAIT_AT_TOP.test(text)) continue;
    const { statements, functions } = recorded();
    const loadedBy = loadersByPath.get(path) ?? [];
    const atTop = statements.filter(({ span }) => !functions.some(({ body }) => spanHolds(body, span[0], span[1])));
    const loaders = union(atTop.map(({ users }) => users.tests));
    // Where each file loads the module for itself, nothing is shared.
    if (new Set(loaders.map((test) => tests[test].file)).size >= loadedBy.length) continue;
    for (const test of loaders) sharers.set(test, union([sharers.get(test) ?? [], loadedBy]));
  }
  return sharers;
}
