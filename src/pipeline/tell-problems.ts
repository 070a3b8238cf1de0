import { warn } from '../basics/stderr.ts';
import type { Problem } from '../problems/problem.ts';

/** For a step that comes before the problems are told. One may name a build that must not ship, so no error may hide it. */
export function tellingOnError<Result>(problems: readonly Problem[], step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    for (const { text } of problems) warn(text);
    throw error;
  }
}
