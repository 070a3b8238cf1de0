/**
 * Launchers keep a process in the run when a program that dascov cannot hook, such as a shell, changes the variables.
 * They are kept from run to run in a folder of the user's own: a process that outlives its run still has them on its
 * PATH, and must not find someone else's there.
 */
import { spawnSync } from 'node:child_process';
import {
  accessSync,
  constants,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { existsSync } from '../../basics/disk.ts';
import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import { checksum } from '../../runtime/cache/checked-file.ts';
import { bunPreloadOption } from '../../runtime/process/bun-options.ts';
import { preloadOption } from '../../runtime/process/environment.ts';
import { ANY_PROGRAM, LAUNCHERS, LAUNCHERS_LINK, LAUNCHERS_NAME } from '../../runtime/process/launcher-path.ts';
import { shellQuote } from '../../runtime/process/shell-line.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { codeCacheFolder } from '../cache-folder.ts';

/** In the run's folder. It tells bin/launcher.sh what it has to know of the run. */
const RUN_SCRIPT = 'launcher.sh';

/**
 * The first that works is used. dash drops variables such as `INPUT_MY-NAME`, which bash and BusyBox pass on. With -p,
 * bash reads no BASH_ENV and passes exported functions on as they are. It would warn of a locale that is not installed.
 */
const INTERPRETERS = [
  // biome-ignore lint/suspicious/noTemplateCurlyInString: env expands it.
  '/usr/bin/env -S dascov_locale=${LC_ALL} LC_ALL=C /bin/bash -p',
  '/bin/bash -p',
  '/bin/sh',
];

const SYSTEM_FOLDERS = ['/usr/bin', '/bin', '/usr/sbin', '/sbin'];

/** Gives a run its launchers. */
export function writeLaunchers(settings: RunSettings): void {
  const cache = codeCacheFolder();
  const places = [cache ? dirname(cache) : [], dirname(settings.folder)].flat();
  for (const place of places) {
    const launchers = launchersIn(place);
    if (!launchers) continue;
    symlinkSync(launchers, join(settings.folder, LAUNCHERS_LINK));
    writeFileSync(join(settings.folder, RUN_SCRIPT), runScript(settings));
    return;
  }
  const text = `cannot keep programs in ${places.join(' or ')}, so a shell that replaces NODE_OPTIONS takes its processes out of the run. Point XDG_CACHE_HOME at a folder of yours that allows them`;
  logProblem(settings.folder, warning(text));
}

function runScript(settings: RunSettings): string {
  const ask = 'process.stdout.write(require(process.argv[1]).answerLauncher(process.argv.slice(2)))';
  const node = [process.execPath, ...(settings.pnp ? ['-r', settings.pnp] : []), '-e', ask, '--', settings.preload];
  return `dascov_settings=${shellQuote(JSON.stringify(settings))}
dascov_node_option=${shellQuote(preloadOption(settings))}
dascov_bun_option=${shellQuote(bunPreloadOption(settings))}
dascov_ask() { cd / && /usr/bin/env -i ${node.map(shellQuote).join(' ')} "$@" </dev/null; }
`;
}

/** The folder of launchers in a place, made if need be. Nothing if it cannot be made, trusted or run from. */
function launchersIn(place: string): string | undefined {
  const user = process.geteuid?.();
  const installed = LAUNCHERS.system.filter((name) => SYSTEM_FOLDERS.some((folder) => existsSync(join(folder, name))));
  // A program may ask `which node`, and then start the answer with another PATH.
  const firstPath = [dirname(process.execPath), ...SYSTEM_FOLDERS].join(':');
  const body = readFileSync(new URL('../bin/launcher.sh', import.meta.url), 'utf8');
  const script = `dascov_first_path=${shellQuote(firstPath)}\n${body}`;
  const folder = join(place, `.${LAUNCHERS_NAME}${user}-${checksum(Buffer.from(installed + script)).toString(36)}`);
  try {
    if (!existsSync(folder)) create(folder, script, { ...LAUNCHERS, system: installed });
    const stats = lstatSync(folder);
    accessSync(join(folder, ANY_PROGRAM), constants.X_OK);
    return stats.isDirectory() && stats.uid === user && !folder.includes(':') ? folder : undefined;
  } catch {
    return undefined;
  }
}

/** It appears whole, as other runs may be making it too. */
function create(folder: string, script: string, launchers: Record<string, string[]>): void {
  mkdirSync(dirname(folder), { recursive: true });
  const draft = mkdtempSync(folder);
  try {
    const file = join(draft, ANY_PROGRAM);
    const works = INTERPRETERS.some((interpreter) => {
      writeFileSync(file, `#!${interpreter}\n${script}`, { mode: 0o700 });
      return spawnSync(file, ['', '/bin/sh', '-c', 'exit 7'], { env: {}, stdio: 'ignore' }).status === 7;
    });
    if (!works) return;
    for (const [name, programs] of Object.entries(launchers)) {
      mkdirSync(join(draft, name));
      for (const program of programs) symlinkSync(`../${ANY_PROGRAM}`, join(draft, name, program));
    }
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
