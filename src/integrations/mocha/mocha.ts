/** Follows the tests of mocha, through the events of its runner. */

import { markAsTest } from '../../runtime/runner-role.ts';
import type { RunningTest, TestTracker } from '../../runtime/tests/tracker.ts';
import type { Anchor, Integration } from '../../runtime/tools/contract.ts';
import { onlyPerTest, prototypeOf, requireMethods } from '../../runtime/tools/contract.ts';

interface Runnable {
  file?: string;
  title: string;
  titlePath(): string[];
}

interface Suite {
  tests: Runnable[];
  suites: Suite[];
  hasOnly?(): boolean;
}

interface Runner {
  suite: Suite;
  emit(event: string, subject?: Runnable, ...rest: unknown[]): boolean;
  run(...values: unknown[]): unknown;
}

/** A test spans its `afterEach` hooks, which come after `test end`, so it lasts until one of these. */
const NEXT_STEPS = new Set(['test', 'pending', 'suite', 'suite end', 'end']);

function testsOf({ tests, suites }: Suite): Runnable[] {
  return [...tests, ...suites.flatMap(testsOf)];
}

function follow(runner: Runner, tests: TestTracker): void {
  const { emit, suite } = runner;
  // Taken before mocha prunes the suite to what `only` names.
  const waiting = new Set(testsOf(suite));
  const files = new Set([...waiting].flatMap(({ file }) => file ?? []));
  let current: RunningTest | undefined;
  for (const file of files) tests.addFile(file);

  const value: Runner['emit'] = (...values) => {
    const [event, subject] = values;
    if (NEXT_STEPS.has(event) || (event === 'hook' && /^"(?:before|after) all"/.test(subject?.title ?? '')))
      tests.end(current);
    if (subject && (event === 'test' || event === 'pending')) waiting.delete(subject);
    if (event === 'test' && subject?.file) current = tests.start(subject.file, subject.titlePath());
    // A hook outside any suite has no file, and its failure may have cut any of them short.
    if (event === 'fail' && !subject?.file) files.clear();
    else if (event === 'fail' && subject?.file) files.delete(subject.file);
    if (event === 'end') {
      for (const test of waiting) files.delete(test.file ?? '');
      for (const file of files) tests.finishFile(file);
    }
    return emit.apply(runner, values);
  };
  Reflect.defineProperty(runner, 'emit', { value, writable: true, configurable: true });
}

const runner: Anchor = {
  duty: 'tests',
  packages: ['mocha'],
  files: /^lib\/runner\.[cm]?js$/,
  declares: ['class Runner', 'function Runner'],
  hands: 'Runner',
  isNeeded: onlyPerTest,
  attach({ tests }, Class) {
    const prototype = prototypeOf<Runner>(Class);
    requireMethods(prototype, 'the class Runner', 'run', 'emit');
    const { run } = prototype;
    if (!tests) return;
    // With `--parallel`, the parent's runner has a `run` of its own, and only replays its workers' events.
    prototype.run = function (this: Runner, ...values) {
      if (Array.isArray(this.suite?.tests)) follow(this, tests);
      return run.apply(this, values);
    };
  },
};

const marksTests: Anchor = {
  ...runner,
  duty: undefined,
  isNeeded: undefined,
  attach(_, Class) {
    const prototype = prototypeOf<Runner>(Class);
    const { run } = prototype;
    prototype.run = function (this: Runner, ...values) {
      markAsTest();
      return run.apply(this, values);
    };
  },
};

export const mocha: Integration = { name: 'mocha', tried: 'mocha 11', anchors: [runner, marksTests] };
