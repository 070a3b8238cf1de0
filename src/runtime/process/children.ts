/** Keeps processes and threads in the run when the program gives them an environment of its own. */

import type { ChildProcess, SpawnSyncOptions } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';
import type { WorkerOptions } from 'node:worker_threads';
import { IS_WINDOWS } from '../../basics/windows.ts';
import { type RunSettings, SETTINGS_VARIABLE } from '../run-settings.ts';
import { ORIGIN_VARIABLE } from '../tests/log.ts';
import type { TestTracker } from '../tests/tracker.ts';
import { watchV8Coverage } from '../v8-coverage/watch.ts';
import { type Environment, measuredEnvironment, type Start } from './environment.ts';
import { USER_OBSTACLE } from './other-user.ts';
import { ownerOfRun } from './run-owner.ts';
import { measuredArguments } from './shell-arguments.ts';
import { openReport } from './unmeasured.ts';

/** Code that can start one, or change its user, names one of these. Loading them for a program that does not would slow its start. */
export const STARTS_CHILDREN = /child_process|worker_threads|['":]cluster['"]|node:test['"`]|execve|sete?uid/;

const DATA_URL_FLAG = 'dascov: started from a data URL';

export function startedFromDataUrl(): boolean {
  // A worker has no script of its own in argv until it has loaded one from a file.
  return (
    process.argv.length < 2 &&
    process.getBuiltinModule('node:worker_threads').getEnvironmentData(DATA_URL_FLAG) === true
  );
}

export function followChildren(settings: RunSettings, tests?: TestTracker): void {
  const environmentFor: EnvironmentFor = (given, start) => ({
    ...measuredEnvironment(given, settings, start),
    ...(tests && { [ORIGIN_VARIABLE]: tests.origin() }),
  });
  followSpawn(environmentFor, settings, tests);
  followSyncSpawns(environmentFor, settings);
  followExecve(environmentFor);
  followUserChanges(settings);
  followWorkers(settings, tests);
  syncBuiltinESMExports();
}

type EnvironmentFor = (given: Environment, start: Start) => Environment;

function followSpawn(environmentFor: EnvironmentFor, settings: RunSettings, tests?: TestTracker): void {
  // spawn, exec, execFile, fork, cluster and node:test all end here.
  type Spawn = (
    this: ChildProcess,
    options?: { file?: string; args?: string[]; envPairs?: string[]; cwd?: string; uid?: number },
  ) => unknown;
  const { ChildProcess } = process.getBuiltinModule('node:child_process');
  const prototype = ChildProcess.prototype as unknown as { spawn: Spawn };
  prototype.spawn = new Proxy(prototype.spawn, {
    apply(spawn, self: ChildProcess, [options]: Parameters<Spawn>) {
      if (!Array.isArray(options?.envPairs)) return spawn.call(self, options);
      const { file, cwd, uid } = options;
      const env = Object.fromEntries(options.envPairs.map((pair) => pair.split(/(?<=.)=(.*)/s, 2)));
      // The first argument is the program's own name.
      const args = options.args && [
        ...options.args.slice(0, 1),
        ...measuredArguments(file, options.args.slice(1), { cwd, env, uid }, settings),
      ];
      const command = [String(file), ...Array.from(args ?? [], String).slice(1)];
      const measured = Object.entries(environmentFor(env, { command, folder: cwd, uid }));
      // node:test's `run` turns coverage on just before it starts its children, and reads their files here.
      watchV8Coverage(settings);
      if (tests) self.once('exit', tests.startChild());
      const envPairs = measured.map(([name, value]) => `${name}=${value}`);
      const result = spawn.call(self, { ...options, args, envPairs });
      if (options.args) Reflect.set(self, 'spawnargs', options.args);
      return result;
    },
  });
}

function followSyncSpawns(environmentFor: EnvironmentFor, settings: RunSettings): void {
  const childProcess = process.getBuiltinModule('node:child_process');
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
          if (shell) [values[0]] = measuredArguments(IS_WINDOWS ? shell : true, [values[0]], options, settings);
          else if (Array.isArray(values[1])) values[1] = measuredArguments(values[0], values[1], options, settings);
          const words = [values[0], ...(Array.isArray(values[1]) ? values[1] : [])].map(String);
          const command = shell ? ['sh', '-c', words.join(' ')] : words;
          const env = environmentFor(options.env || process.env, { command, folder: options.cwd, uid: options.uid });
          values[at] = { ...options, env };
        }
        return Reflect.apply(start, self, values);
      },
    });
    Reflect.set(childProcess, name, followed);
  }
}

/** `process.execve` replaces this program with another, whose first argument is its own name. */
function followExecve(environmentFor: EnvironmentFor): void {
  if (!process.execve) return;
  process.execve = new Proxy(process.execve, {
    apply(execve, self, values: [string, string[]?, Environment?]) {
      const [file, args = [], env = process.env] = values;
      // Node.js says what is wrong with other arguments.
      if (!Array.isArray(args) || !env || typeof env !== 'object') return Reflect.apply(execve, self, values);
      const command = [file, ...args.slice(1)].map(String);
      return Reflect.apply(execve, self, [file, args, environmentFor(env, { command })]);
    },
  });
}

/** A process that gives up its user can no longer write to the run's folder, so it is named while it still can. */
function followUserChanges(settings: RunSettings): void {
  for (const name of ['setuid', 'seteuid'] as const) {
    const original = process[name];
    if (!original) continue;
    process[name] = new Proxy(original, {
      apply(change, self, values) {
        const before = process.geteuid?.();
        const report = openReport(settings);
        try {
          return Reflect.apply(change, self, values);
        } finally {
          const hasLeft = process.geteuid?.() !== before && ownerOfRun(settings.folder) !== 'this user';
          if (hasLeft) report.write(['node', ...process.argv.slice(1)], USER_OBSTACLE);
          report.close();
        }
      },
    });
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
