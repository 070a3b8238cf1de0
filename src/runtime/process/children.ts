/** Keeps processes and threads in the run when the program gives them an environment of its own. */

import type { ChildProcess, SpawnSyncOptions } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import type { WorkerOptions } from 'node:worker_threads';
import { type RunSettings, SETTINGS_VARIABLE } from '../run-settings.ts';
import { ORIGIN_VARIABLE } from '../tests/log.ts';
import type { TestTracker } from '../tests/tracker.ts';
import { type Environment, measuredEnvironment } from './environment.ts';
import { withPreloadKept } from './windows-shells.ts';

/** Code that can start one names one of these. Loading them for a program that does not would slow its start. */
export const STARTS_CHILDREN = /child_process|worker_threads|['":]cluster['"]/;

const DATA_URL_FLAG = 'dascov: started from a data URL';

export function startedFromDataUrl(): boolean {
  // A worker has no script of its own in argv until it has loaded one from a file.
  return (
    process.argv.length < 2 &&
    process.getBuiltinModule('node:worker_threads').getEnvironmentData(DATA_URL_FLAG) === true
  );
}

export function followChildren(settings: RunSettings, tests?: TestTracker): void {
  followProcesses(settings, tests);
  followWorkers(settings, tests);
  syncBuiltinESMExports();
}

function followProcesses(settings: RunSettings, tests?: TestTracker): void {
  const environmentFor = (given: Environment, command: string[], folder: unknown): Environment => ({
    ...measuredEnvironment(given, settings, command, typeof folder === 'string' ? folder : undefined),
    ...(tests && { [ORIGIN_VARIABLE]: tests.origin() }),
  });
  const childProcess = process.getBuiltinModule('node:child_process');

  // spawn, exec, execFile, fork and cluster all end here.
  type Spawn = (
    this: ChildProcess,
    options?: { file?: string; args?: string[]; envPairs?: string[]; cwd?: string },
  ) => unknown;
  const prototype = childProcess.ChildProcess.prototype as unknown as { spawn: Spawn };
  prototype.spawn = new Proxy(prototype.spawn, {
    apply(spawn, self: ChildProcess, [options]: Parameters<Spawn>) {
      if (!Array.isArray(options?.envPairs)) return spawn.call(self, options);
      const given = Object.fromEntries(options.envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s, 2)));
      const args = options.args && withPreloadKept(options.file, options.args, options.cwd, settings);
      const measured = Object.entries(
        environmentFor(given, [String(options.file), ...Array.from(args ?? [], String).slice(1)], options.cwd),
      );
      if (tests) self.once('exit', tests.startChild());
      return spawn.call(self, { ...options, args, envPairs: measured.map(([name, value]) => `${name}=${value}`) });
    },
  });

  for (const name of ['spawnSync', 'execFileSync', 'execSync'] as const) {
    const original = childProcess[name] as (...values: unknown[]) => unknown;
    const followed = new Proxy(original, {
      apply(start, self, [...values]: unknown[]) {
        const listsArguments =
          name !== 'execSync' && (Array.isArray(values[1]) || (values[1] == null && values.length > 2));
        const at = listsArguments ? 2 : 1;
        const options = (values[at] ?? {}) as SpawnSyncOptions;
        if (typeof options === 'object' && !Array.isArray(options)) {
          const shell = options.shell || name === 'execSync';
          if (shell) [values[0]] = withPreloadKept(shell, [values[0]], options.cwd, settings);
          else if (Array.isArray(values[1])) values[1] = withPreloadKept(values[0], values[1], options.cwd, settings);
          const words = [values[0], ...(Array.isArray(values[1]) ? values[1] : [])].map(String);
          const command = shell ? ['sh', '-c', ...words] : words;
          values[at] = { ...options, env: environmentFor(options.env || process.env, command, options.cwd) };
        }
        return Reflect.apply(start, self, values);
      },
    });
    Reflect.set(childProcess, name, followed);
  }
}

function followWorkers(settings: RunSettings, tests?: TestTracker): void {
  const threads = process.getBuiltinModule('node:worker_threads');
  const followed = new Proxy(threads.Worker, {
    construct(Worker, [script, options = {}]: [string | URL, WorkerOptions?], target) {
      const given = options?.env ?? process.env;
      const measured = typeof given === 'object' ? measuredEnvironment(given as Environment, settings) : undefined;
      // Given an environment, Node.js parses NODE_OPTIONS anew and refuses the flags that are for a whole process.
      const isIntact =
        !options?.env && ['NODE_OPTIONS', SETTINGS_VARIABLE].every((name) => measured?.[name] === process.env[name]);
      threads.setEnvironmentData(DATA_URL_FLAG, String(script).startsWith('data:'));
      if (tests) threads.setEnvironmentData(ORIGIN_VARIABLE, tests.origin());
      const worker: InstanceType<typeof Worker> = Reflect.construct(
        Worker,
        [script, !measured || isIntact ? options : { ...options, env: measured }],
        target,
      );
      if (tests) worker.once('exit', tests.startChild());
      return worker;
    },
  });
  Reflect.set(threads, 'Worker', followed);
  Reflect.defineProperty(followed.prototype, 'constructor', { value: followed });
}
