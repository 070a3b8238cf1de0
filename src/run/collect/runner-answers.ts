/** Reads what the test runners answered, and settles which files of the whole run they add or drop. */

import { dirname, resolve } from 'node:path';
import { readLines } from '../../basics/json-lines.ts';
import { listSome } from '../../basics/messages.ts';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';
import { packageFinder } from '../../basics/project-files.ts';
import { type Scope, scopeSelector } from '../../coverage/selection.ts';
import { type Problem, warning } from '../../problems/problem.ts';
import { RUNNERS_NAME } from '../../runtime/counters/run-folder.ts';
import {
  type FileAnswer,
  IN_CONFIGURATION,
  ownerOf,
  type RunnerAnswers,
  runnerIdOf,
} from '../../runtime/counters/runner-answers.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { spelledIn } from '../../runtime/spelling.ts';
import { damagedFiles } from './damaged-files.ts';
import type { Counted } from './edited-files.ts';
import { totalOf } from './sum-counters.ts';

export interface Answered extends Omit<RunnerAnswers, 'files' | 'testCode' | 'disregarded'> {
  files: Map<string, FileAnswer>;
  testCode: Set<string>;
  /** An owner and a file, with a space between. */
  disregarded: Set<string>;
}

/** By the runners' ids. */
export type AllAnswers = Map<string, Answered>;

/** Of two answers for a file, from two runs of a runner that watches, the earlier in this list stands. */
const PRECEDENCE: FileAnswer[] = ['listed', 'counted', 'skipped', 'left out'];

function added(given: RunnerAnswers, earlier: Answered | undefined, spell: (file: string) => string): Answered {
  const files = earlier?.files ?? new Map<string, FileAnswer>();
  for (const [path, answer] of Object.entries(given.files)) {
    const file = spell(path);
    if (PRECEDENCE.indexOf(answer) <= PRECEDENCE.indexOf(files.get(file) ?? 'left out')) files.set(file, answer);
  }
  const disregarded = Object.entries(given.disregarded ?? {}).flatMap(([owner, paths]) =>
    paths.map((path) => `${owner} ${spell(path)}`),
  );
  return {
    ...given,
    root: spell(given.root),
    files,
    testCode: new Set([...(earlier?.testCode ?? []), ...given.testCode.map(spell)]),
    disregarded: new Set(disregarded),
    thresholds: given.thresholds.map((each, at) => ({
      ...each,
      files: [...(earlier?.thresholds[at]?.files ?? []), ...each.files.map(spell)],
    })),
  };
}

export function readAnswers(settings: RunSettings, problems: Problem[]): AllAnswers {
  const all: AllAnswers = new Map();
  const spell = (file: string): string => spelledIn(settings, resolve(file));
  try {
    for (const given of readLines<RunnerAnswers>(settings.folder, RUNNERS_NAME))
      all.set(given.id, added(given, all.get(given.id), spell));
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    problems.push(damagedFiles(settings.folder, [RUNNERS_NAME]));
  }
  return all;
}

/** The runners that ran a form. Nothing stands for a process beside them, or for a runner that never answered. */
export function runnersOfForm({ byOwner }: Counted, answers: AllAnswers): (Answered | undefined)[] {
  return [...byOwner.keys()].map((owner) => answers.get(runnerIdOf(owner)));
}

export function isCountedBy({ files }: Answered, file: string): boolean {
  return files.get(file) === 'listed' || files.get(file) === 'counted';
}

/** A runner's patterns are tried on compiled code, which it then reports on its sources. */
export function keepsOriginals(form: Counted, answers: AllAnswers): boolean {
  return runnersOfForm(form, answers).some(
    (runner) => !runner || (runner.choosesFiles && !runner.matchesOriginals && isCountedBy(runner, form.record.file)),
  );
}

/** The forms with the counts of some owners alone. One that only others ran is gone. */
export function withOwners(
  byFile: Map<string, Counted[]>,
  keeps: (owner: string, form: Counted) => boolean,
): Map<string, Counted[]> {
  const kept = [...byFile].map(([file, forms]): [string, Counted[]] => [
    file,
    forms.flatMap((form) => {
      const byOwner = new Map([...form.byOwner].filter(([owner]) => keeps(owner, form)));
      if (byOwner.size === form.byOwner.size) return form;
      return byOwner.size > 0 ? { ...form, byOwner, counts: totalOf(byOwner) } : [];
    }),
  ]);
  return new Map(kept.filter(([, forms]) => forms.length > 0));
}

export function withoutDisregarded(byFile: Map<string, Counted[]>, answers: AllAnswers): Map<string, Counted[]> {
  if (answers.size === 0) return byFile;
  return withOwners(byFile, (owner, { record }) => {
    const id = runnerIdOf(owner);
    return owner !== ownerOf(id, IN_CONFIGURATION) && !answers.get(id)?.disregarded.has(`${owner} ${record.file}`);
  });
}

/** Returns a test of whether a file is in a package whose code ran beside the runners, and that none is at the root of. */
function testedBeside(byFile: Map<string, Counted[]>, answers: AllAnswers, { root }: Scope): (file: string) => boolean {
  const packageOf = packageFinder(root);
  const ranBeside = [...byFile].filter(([, forms]) =>
    forms.some((form) => runnersOfForm(form, answers).includes(undefined)),
  );
  const packages = new Set(ranBeside.map(([file]) => packageOf(dirname(file))));
  for (const runner of answers.values()) packages.delete(packageOf(runner.root));
  return (file) => packages.size > 0 && packages.has(packageOf(dirname(file)));
}

/** A runner can add any file. It can drop one only if no process beside it ran that, and no other runner counts it. */
export function pathsFromRunners(
  byFile: Map<string, Counted[]>,
  answers: AllAnswers,
  settings: RunSettings,
  problems: Problem[],
): Scope['fromRunners'] {
  if (answers.size === 0) return undefined;
  const { scope, fromRunners } = settings;
  const chooses = (runner: Answered): boolean => runner.choosesFiles && !!fromRunners?.addsFiles;
  const drops = (runner: Answered | undefined, file: string, hasRun: boolean): boolean => {
    if (!runner) return false;
    if (runner.testCode.has(file) && !(chooses(runner) && isCountedBy(runner, file))) return !!fromRunners?.tests;
    const answer = chooses(runner) && fromRunners?.dropsFiles && runner.files.get(file);
    // A source that has not run itself may still be reached through its compiled code.
    return answer === 'left out' || (answer === 'skipped' && (hasRun || !!runner.matchesOriginals));
  };
  const askedOf = new Map<string, Answered[]>();
  for (const runner of answers.values())
    for (const file of new Set([...runner.files.keys(), ...runner.testCode]))
      askedOf.set(file, [...(askedOf.get(file) ?? []), runner]);

  const [counted, leftOut, droppedOutside]: string[][] = [[], [], []];
  const selects = scopeSelector(scope);
  const isTestedBeside = testedBeside(byFile, answers, scope);
  for (const [file, asked] of askedOf) {
    const path = relativeToRoot(scope.root, file);
    const ranUnder = byFile.get(file)?.flatMap((form) => runnersOfForm(form, answers)) ?? [];
    const hasRun = ranUnder.length > 0;
    const takes = (runner: Answered): boolean =>
      chooses(runner) && (hasRun ? isCountedBy(runner, file) : runner.files.get(file) === 'listed');
    if (asked.some(takes)) counted.push(path);
    else if (!hasRun && isTestedBeside(file) && !asked.some(({ testCode }) => testCode.has(file))) continue;
    else if ([...ranUnder, ...asked].every((runner) => drops(runner, file, hasRun)) && selects(file)) {
      leftOut.push(path);
      const isOthers = asked.every((runner) => !isBelow(runner.root, file) && !runner.testCode.has(file));
      if (hasRun && isOthers) droppedOutside.push(path);
    }
  }
  if (droppedOutside.length > 0) {
    const text = `these files ran, but are outside the root of the test runner whose settings leave them out: ${listSome(droppedOutside.sort())}`;
    problems.push(warning(`${text}. To count them, name your sources with --include`));
  }
  return { counted, leftOut };
}
