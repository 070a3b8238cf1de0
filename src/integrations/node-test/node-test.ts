/** Follows the tests of `node:test`, whose class is not exported. */

import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Loader } from '../../runtime/loader.ts';
import { hasNodeFlag } from '../../runtime/run-settings.ts';
import type { RunningTest, TestTracker } from '../../runtime/tests/tracker.ts';
import type { Integration } from '../../runtime/tools/contract.ts';

interface Test {
  name: string;
  parent: Test | null;
  skipped?: boolean;
  isTodo?: boolean;
  error?: unknown;
  entryFile?: string;
  loc?: { file?: string };
  run(...values: unknown[]): unknown;
  postRun(...values: unknown[]): unknown;
}

const FILTERS = /^--test-(?:name-pattern|skip-pattern|only|tag|rerun|bail)|^--experimental-test-tag/;

/** Its constructor assigns `subtests`, so a setter on its base class is handed the first test before that runs. */
function awaitFirstTest({ tests }: Loader): void {
  if (!tests) return;
  const base = process.getBuiltinModule('node:async_hooks').AsyncResource.prototype;
  Reflect.defineProperty(base, 'subtests', {
    configurable: true,
    set(this: Test, value: unknown) {
      Reflect.defineProperty(this, 'subtests', { value, writable: true, enumerable: true, configurable: true });
      if (this.constructor.name !== 'Test' || typeof this.run !== 'function' || typeof this.postRun !== 'function')
        return;
      Reflect.deleteProperty(base, 'subtests');
      follow(Object.getPrototypeOf(this), tests);
    },
  });
}

export const nodeTest: Integration = {
  name: 'node:test',
  tried: 'Node.js 20 to 24',
  anchors: [],
  start: awaitFirstTest,
};

/** The file to run for a test, which may have been declared in a module that this file imports. */
function fileOf({ entryFile, loc }: Test): string | undefined {
  const given = entryFile ?? (hasNodeFlag(/^--test$/) ? loc?.file : (process.argv[1] ?? loc?.file));
  const path = given?.startsWith('file:') ? fileURLToPath(given) : given;
  try {
    return path && createRequire(import.meta.url).resolve(path);
  } catch {
    return path;
  }
}

function follow(prototype: Test, tests: TestTracker): void {
  const { run, postRun } = prototype;
  const running = new WeakMap<Test, RunningTest>();
  const files = new Map<string | undefined, string | undefined>();
  const fileFor = (test: Test): string | undefined => {
    // Its outermost suite tells best, as a helper may declare tests inside that.
    if (test.parent?.parent) return fileFor(test.parent);
    const key = test.entryFile ?? test.loc?.file;
    const file = files.get(key) ?? fileOf(test);
    files.set(key, file);
    return file;
  };
  const failed = new Set<string | undefined>();
  prototype.run = function (this: Test, ...values) {
    // Suites, hooks and the stand-ins for whole files are subclasses.
    if (Object.getPrototypeOf(this) === prototype && this.parent && !this.skipped) {
      const file = fileFor(this);
      const names: string[] = [];
      for (let test: Test = this; test.parent; test = test.parent) names.unshift(test.name);
      if (file) running.set(this, tests.start(file, names, running.get(this.parent)));
    }
    return run.apply(this, values);
  };
  prototype.postRun = function (this: Test, ...values) {
    tests.end(running.get(this));
    if (this.error && !this.isTodo && (running.has(this) || this.constructor.name === 'Suite'))
      failed.add(fileFor(this));
    return postRun.apply(this, values);
  };
  tests.onExit(() => {
    if (hasNodeFlag(FILTERS) || !endedByItself) return;
    for (const file of new Set(files.values())) if (file && !failed.has(file)) tests.finishFile(file);
  });
  // A test that calls `process.exit` cuts its file short.
  let endedByItself = hasNodeFlag(/^--test-force-exit/);
  process.once('beforeExit', () => {
    endedByItself = true;
  });
}
