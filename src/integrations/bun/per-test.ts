/** Follows the tests of `bun test`, through hooks that it runs around each. */
import { readBytes } from '../../basics/disk.ts';
import { ORIGIN_VARIABLE } from '../../runtime/tests/log.ts';
import type { RunningTest, TestTracker } from '../../runtime/tests/tracker.ts';
import type { BunLoading } from './loading.ts';
import { bun, type TestModule } from './shapes.ts';

/** Bun keeps its own arguments from the program, so the system is asked. */
function mayFilterTests(): boolean {
  try {
    const line =
      readBytes('/proc/self/cmdline') ??
      process.getBuiltinModule('node:child_process').execFileSync('ps', ['-o', 'args=', '-p', `${process.pid}`]);
    return /[\0 ](?:-t|--(?:test-name-pattern|grep|only(?!-)))/.test(String(line));
  } catch {
    return true;
  }
}

/** Returns the function to call after the last test. */
export function followTests(runner: TestModule, tests: TestTracker, loading: BunLoading): () => void {
  const files = new Set<string>();
  let running: RunningTest[] = [];
  let open = 0;
  const enter = (file: string): void => {
    files.add(file);
    tests.addFile(file);
  };
  // `Bun.main` is the test file whose turn it is.
  enter(bun.main);
  loading.onLoad = () => enter(bun.main);
  runner.beforeEach(() => {
    // Bun names no concurrent test, and before 1.5 none at all.
    const { testPath = bun.main, currentTestName = '(unnamed)' } = runner.expect.getState?.() ?? {};
    enter(testPath);
    running.push(tests.start(testPath, [currentTestName]));
    open++;
    // For what `Bun.$` starts.
    process.env[ORIGIN_VARIABLE] = tests.origin();
  });
  runner.afterEach(() => {
    if (--open > 0) return;
    for (const test of running) tests.end(test);
    running = [];
    process.env[ORIGIN_VARIABLE] = tests.origin();
  });
  return () => {
    // Nor does it say whether a test has failed, and so stopped short.
    if (!mayFilterTests()) for (const file of files) tests.finishFile(file, 'if all passed');
  };
}
