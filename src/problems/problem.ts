/** The one record of what went wrong while coverage was gathered. Its kind alone decides what a gate does about it. */

/**
 * - `warning`: worth saying, but the figures are whole.
 * - `unmeasured`: code ran without being counted. A gate exits with code 2, unless `--allow-unmeasured` is given.
 * - `damaged`: counts were lost, or cannot be trusted. A gate exits with code 2, and no flag waives that.
 * - `settings`: a test runner's thresholds may have been missed. Those are a gate too, so the exit code is 2 even
 *   where dascov was given none, unless `--no-check-coverage` turns them off.
 */
export type ProblemKind = 'warning' | 'unmeasured' | 'damaged' | 'settings';

export interface Problem {
  kind: ProblemKind;
  /** The cause, and then one thing to do. */
  text: string;
  /** The absolute path of the source file that it is about, if it is about one. */
  file?: string;
}

export const warning = (text: string): Problem => ({ kind: 'warning', text });
export const unmeasured = (text: string): Problem => ({ kind: 'unmeasured', text });
export const damaged = (text: string): Problem => ({ kind: 'damaged', text });

/** Whether the figures or the verdict may be wrong because of it. */
export function isLoss({ kind }: Problem): boolean {
  return kind !== 'warning';
}

/** Each problem once, with the warnings first, so that the losses stand nearest to the verdict. */
export function inOrderOfTelling(problems: readonly Problem[]): Problem[] {
  const distinct = [...new Map(problems.map((problem) => [problem.kind + problem.text, problem])).values()];
  return [...distinct.filter((problem) => !isLoss(problem)), ...distinct.filter(isLoss)];
}

export function textsOf(problems: readonly Problem[]): string[] {
  return problems.map(({ text }) => text);
}
