/**
 * A task runner replays a cached task without running it, which leaves it without coverage. It would also cache an
 * instrumented build, and restore that in a later plain run. So no cache is read or written during a run.
 */
import { basename, dirname, join, sep } from 'node:path';
import { existsSync, readBytes, realpathSync } from '../../basics/disk.ts';
import { findProgram } from '../../basics/programs.ts';
import type { RunSettings } from '../run-settings.ts';

interface TaskRunner {
  package: string;
  /** The names of its scripts, without a file extension. */
  commands: string[];
  /** What turns its cache off. `undefined` stands for a variable that must not be set. */
  variables: Record<string, string | undefined>;
  /** The flags that outrank those variables, each with the number of values that it takes. */
  cacheFlags?: Record<string, 0 | 1>;
  /** What no variable can do. It runs in the task runner's own process, before its code. */
  prepare?(settings: RunSettings, script: string): void;
}

const NX_VARIABLES = {
  NX_SKIP_NX_CACHE: 'true',
  NX_SKIP_REMOTE_CACHE: 'true',
  // A daemon would outlive the run, with the run's variables.
  NX_DAEMON: 'false',
};

const TASK_RUNNERS: TaskRunner[] = [
  {
    package: 'turbo',
    commands: ['turbo'],
    // TURBO_FORCE outranks TURBO_CACHE, and lets Turborepo write. It refuses to start with the other two beside it.
    variables: {
      TURBO_CACHE: 'local:,remote:',
      TURBO_FORCE: undefined,
      TURBO_REMOTE_ONLY: undefined,
      TURBO_REMOTE_CACHE_READ_ONLY: undefined,
    },
    cacheFlags: {
      '--cache': 1,
      '--cache-dir': 1,
      '--force': 0,
      '--no-cache': 0,
      '--remote-only': 0,
      '--remote-cache-read-only': 0,
    },
    prepare: disableOlderTurboCache,
  },
  { package: 'nx', commands: ['nx'], variables: NX_VARIABLES },
  { package: 'lerna', commands: ['lerna'], variables: NX_VARIABLES },
  { package: 'wireit', commands: ['wireit'], variables: { WIREIT_CACHE: 'none' }, prepare: changeWireitFingerprints },
  // Any value of it stands for `--no-cache`.
  { package: 'lage', commands: ['lage'], variables: { LAGE_RUN_CACHE: 'false' } },
  {
    package: '@moonrepo/cli',
    commands: ['moon', 'moonx'],
    variables: { MOON_CACHE: 'off' },
    cacheFlags: { '--cache': 1 },
  },
];

/** Set for the whole run, as a task runner may be a native program, which loads nothing of dascov's. */
const WITHOUT_TASK_CACHES: TaskRunner['variables'] = Object.assign(
  {},
  ...TASK_RUNNERS.map(({ variables }) => variables),
);

/** Where a flag or an old version makes a native Turborepo use its local cache all the same, it finds an empty one. */
export function taskRunnerVariables({ folder }: RunSettings): TaskRunner['variables'] {
  return { ...WITHOUT_TASK_CACHES, TURBO_CACHE_DIR: join(folder, 'cache', 'turbo') };
}

/** If this process is a task runner, turns its cache off, whatever a script has since set or passed to it. */
export function disableTaskCache(settings: RunSettings): void {
  const command = basename(process.argv[1] ?? '').replace(/\.[cm]?js$/, '');
  const runner = TASK_RUNNERS.find(({ commands }) => commands.includes(command));
  if (!runner) return;
  const script = existsSync(process.argv[1]) ? realpathSync(process.argv[1]) : process.argv[1];
  if (!script.includes(join(sep, 'node_modules', runner.package, sep))) return;
  for (const [name, value] of Object.entries(runner.variables)) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  removeFlags(runner.cacheFlags ?? {});
  runner.prepare?.(settings, script);
}

/** The words after `--` are the task's. */
function endOfOwnArguments(): number {
  const at = process.argv.indexOf('--');
  return at < 0 ? process.argv.length : at;
}

function removeFlags(flags: Record<string, 0 | 1>): void {
  const { argv } = process;
  for (let at = endOfOwnArguments() - 1; at >= 2; at--) {
    const [name, attachedValue] = argv[at].split('=');
    if (!Object.hasOwn(flags, name)) continue;
    const nextIsValue = attachedValue === undefined && (flags[name] === 1 || /^(?:true|false)$/.test(argv[at + 1]));
    argv.splice(at, nextIsValue ? 2 : 1);
  }
}

/** The nearest file of this name, from the current folder up. */
function findUp(name: string): string | undefined {
  for (let folder = process.cwd(); ; folder = dirname(folder)) {
    if (existsSync(join(folder, name))) return join(folder, name);
    if (folder === dirname(folder)) return undefined;
  }
}

/** Before 2.3 there is no TURBO_CACHE. TURBO_FORCE stops the reading there, and two more variables divert the writing. */
function disableOlderTurboCache(settings: RunSettings, script: string): void {
  // A global Turborepo hands over to the project's own.
  const manifest = findUp('node_modules/turbo/package.json') ?? join(script, '../../package.json');
  if (!/"version":\s*"(?:[01]\.|2\.[0-2]\.)/.test(String(readBytes(manifest)))) return;
  process.env.TURBO_FORCE = 'true';
  process.env.TURBO_CACHE_DIR = taskRunnerVariables(settings).TURBO_CACHE_DIR;
  process.env.TURBO_REMOTE_CACHE_READ_ONLY = 'true';
}

/**
 * Even without its cache, wireit skips a script whose fingerprint is that of the last time. The version of Node.js is
 * part of a fingerprint. With the run's name in that, nothing from before the run is fresh in it, and nothing that it
 * built is fresh after it.
 */
function changeWireitFingerprints({ folder }: RunSettings): void {
  Object.defineProperty(process, 'version', { value: `${process.version}+${basename(folder)}` });
}

/** The flag, if a command tells a native Turborepo to read its cache all the same. Its npm launcher loses such flags. */
export function flagThatReplays([program, ...args]: readonly string[]): string | undefined {
  if (!/^turbo(?:\.exe)?$/.test(basename(program))) return undefined;
  const flags = args.join(' ').split(/(?:^| )-- /)[0];
  const flag = /--(?:cache[= ]\S*:r\S*|no-cache|remote-only)/.exec(flags)?.[0];
  const file = flag && !/--force\b/.test(flags) && findProgram(program);
  const isNative = file && !/\.cmd$/i.test(file) && readBytes(file)?.indexOf('#!') !== 0;
  return isNative ? flag : undefined;
}
