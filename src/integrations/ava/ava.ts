import { markAsTest } from '../../runtime/runner-role.ts';
import type { Anchor, Integration } from '../../runtime/tools/contract.ts';
import { onlyPerTest, prototypeOf, requireMethods } from '../../runtime/tools/contract.ts';

/** Follows the tests of ava, which runs each file in a thread or process of its own. */

interface Runner {
  file: string;
  match?: unknown[];
  matchPatterns?: unknown[];
  checkSelectedByLineNumbers?: unknown;
  runTest(task: { title: string }, ...rest: unknown[]): Promise<boolean>;
  emit(event: string, ...rest: unknown[]): unknown;
}

const runner: Anchor = {
  duty: 'tests',
  packages: ['ava'],
  files: /^lib\/runner\.js$/,
  declares: ['class Runner'],
  hands: 'Runner',
  isNeeded: onlyPerTest,
  attach({ tests }, Class) {
    const prototype = prototypeOf<Runner>(Class);
    requireMethods(prototype, 'the class Runner', 'runTest', 'emit');
    const { runTest, emit } = prototype;
    if (!tests) return;
    let hasFailed = false;
    prototype.runTest = async function (this: Runner, ...values) {
      const test = tests.start(this.file, [values[0].title]);
      try {
        const passed = await runTest.apply(this, values);
        hasFailed ||= !passed;
        return passed;
      } finally {
        tests.end(test);
      }
    };
    prototype.emit = function (this: Runner, ...values) {
      const isFiltered = !!(this.matchPatterns ?? this.match)?.length || !!this.checkSelectedByLineNumbers;
      hasFailed ||= values[0] === 'stateChange' && (values[1] as { type?: string }).type === 'hook-failed';
      if (values[0] === 'finish' && !isFiltered && !hasFailed) tests.finishFile(this.file);
      return emit.apply(this, values);
    };
  },
};

/** Only ava's workers load its runner. */
const marksTests: Anchor = { ...runner, duty: undefined, isNeeded: undefined, attach: markAsTest };

export const ava: Integration = { name: 'ava', tried: 'ava 6', anchors: [runner, marksTests] };
