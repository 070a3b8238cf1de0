/** Follows the tests of Vitest, through a setup file that dascov adds to each project. */

import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { existsSync, readBytes, writeWhole } from '../../basics/disk.ts';
import { RUNTIME } from '../../instrument/counters.ts';
import { checksum } from '../../runtime/cache/checked-file.ts';
import type { TestTracker } from '../../runtime/tests/tracker.ts';
import type { TestConfig } from './shapes.ts';

interface Task {
  name: string;
  mode: string;
  suite?: Task;
  file?: Task;
  tasks?: Task[];
  result?: { state: string };
}

export interface TestApi {
  beforeEach(hook: (context: { task: Task; onTestFinished(hook: () => void): void }) => void): void;
  afterAll(hook: () => void): void;
  worker?: {
    filepath?: string;
    current?: Task;
    ctx?: { files?: { testLocations?: number[] }[] };
    config: { testNamePattern?: unknown; bail?: number; tagsFilter?: unknown[] };
  };
}

// In a browser there is no runtime, and the file does nothing.
const SETUP = `import { afterAll, beforeEach } from 'vitest';
if (typeof ${RUNTIME} === 'function' && ${RUNTIME}.hook) ${RUNTIME}.hook("Vitest")({ afterAll, beforeEach, worker: globalThis.__vitest_worker__ });
`;

/** `nativeRoot` is that of a project whose files Node.js loads by itself, and which finds no package from the run's folder. */
function setupFile(folder: string, nativeRoot?: string): string {
  const manifest = nativeRoot && createRequire(join(nativeRoot, 'index.js')).resolve('vitest/package.json');
  const text = manifest
    ? SETUP.replace("'vitest'", () => JSON.stringify(pathToFileURL(join(manifest, '../dist/index.js'))))
    : SETUP;
  const path = join(folder, `vitest-setup-${checksum(Buffer.from(text))}.mjs`);
  if (!existsSync(path)) writeWhole(path, Buffer.from(text));
  return path;
}

export function addSetupFile(folder: string, config: TestConfig): void {
  const setup = setupFile(folder, config.experimental?.viteModuleRunner === false ? config.root : undefined);
  if (!config.setupFiles.includes(setup)) config.setupFiles = [setup, ...config.setupFiles];
}

function hasSkipped(task: Task): boolean {
  return task.mode === 'skip' || !!task.tasks?.some(hasSkipped);
}

function hasFailed(task: Task): boolean {
  return task.result?.state === 'fail' || !!task.tasks?.some(hasFailed);
}

export function followTests(tests: TestTracker, { beforeEach, afterAll, worker }: TestApi): void {
  const file = worker?.filepath;
  if (!worker || !file) return;
  tests.addFile(file);
  let root: Task | undefined;
  beforeEach(({ task, onTestFinished }) => {
    root = task.file;
    const names: string[] = [];
    for (let at: Task | undefined = task; at && at !== root; at = at.suite) names.unshift(at.name);
    const test = tests.start(file, names);
    onTestFinished(() => tests.end(test));
  });
  afterAll(() => {
    // Vitest marks a test that a filter leaves out just as one that its author skips.
    const { testNamePattern, bail, tagsFilter } = worker.config;
    const hasLines = worker.ctx?.files?.some(({ testLocations }) => testLocations?.length);
    const mayFilter = (): boolean =>
      !!(testNamePattern || bail || tagsFilter?.length || hasLines) ||
      !/\b(?:skip|skipIf|runIf)\b/.test(String(readBytes(file)));
    if (root && !hasFailed(root) && !(hasSkipped(root) && mayFilter())) tests.finishFile(file);
  });
}
