/** Follows the tests of ava, which runs each file in a thread or process of its own. */
import type { Host } from '../../runtime/hooks/host-files.ts';

interface Runner {
  file: string;
  match?: unknown[];
  matchPatterns?: unknown[];
  checkSelectedByLineNumbers?: unknown;
  runTest(task: { title: string }, ...rest: unknown[]): Promise<boolean>;
  emit(event: string, ...rest: unknown[]): unknown;
}

export const ava: Host = {
  file: /^ava\/lib\/runner\.js$/,
  line: (source, attach) => (/^export default class Runner\b/m.test(source) ? `${attach}(Runner)` : undefined),
  attach({ tests }, value) {
    const { prototype } = value as { prototype: Runner };
    const { runTest, emit } = prototype;
    if (!tests || typeof runTest !== 'function' || typeof emit !== 'function') return;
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
