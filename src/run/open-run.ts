import {
  lstatSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmdirSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InputError, reasonOf } from '../basics/messages.ts';
import type { Scope } from '../coverage/selection.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import { launcherFolder, preloadOption } from '../runtime/process/environment.ts';
import { TAKE_A_VALUE } from '../runtime/process/permission.ts';
import { notesFile, PERMISSION_OBSTACLE, unmeasuredNote } from '../runtime/process/unmeasured.ts';
import { type RunSettings, SETTINGS_VARIABLE } from '../runtime/run-settings.ts';
import { cacheFolder, codeCacheFolder } from './cache-folder.ts';

export interface RunOptions {
  scope: Scope;
  engine: EngineChoice;
  cache: boolean;
  perTest?: boolean;
  layouts?: string[];
}

/** Makes the private folder of a new run. */
export function openRun({ scope, engine, cache, perTest, layouts }: RunOptions): RunSettings {
  let folder: string | undefined;
  try {
    folder = mkdtempSync(join(realpathSync.native(tmpdir()), 'dascov-'));
    const settings: RunSettings = {
      folder,
      // Without a lasting cache, the processes of one run still share their work.
      cache: (cache && cacheFolder(scope.root)) || join(folder, 'cache'),
      codeCache: cache ? codeCacheFolder() : undefined,
      preload: fileURLToPath(new URL('preload.cjs', import.meta.url)),
      pnp: process.versions.pnp && createRequire(import.meta.url).resolve('pnpapi'),
      scope,
      engine,
      mapping: !process.env.DASCOV_NO_MMAP,
      perTest,
      layouts,
    };
    if (process.platform !== 'win32') writeLauncher(settings);
    return settings;
  } catch (error) {
    if (folder) closeRun({ folder });
    throw new InputError(`cannot keep counters in ${tmpdir()}: ${reasonOf(error)}. Point TMPDIR at a folder with room`);
  }
}

export function closeRun({ folder }: Pick<RunSettings, 'folder'>): void {
  try {
    removeFolder(folder);
  } catch {
    // A process that outlives the run may add a file while the folder goes.
    rmSync(folder, { recursive: true, force: true, maxRetries: 3, retryDelay: 10 });
  }
}

/** Quicker than `rmSync`, which loads a module and looks at each file first. */
function removeFolder(folder: string): void {
  if (!lstatSync(folder).isDirectory()) throw new Error('not a folder');
  for (const entry of readdirSync(folder, { withFileTypes: true }))
    (entry.isDirectory() ? removeFolder : unlinkSync)(folder + sep + entry.name);
  rmdirSync(folder);
}

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * A `node` for shells to find first, which undoes `NODE_OPTIONS=… node` and takes itself off the PATH.
 * It keeps the preload from a Node.js that may not read it, as `forbidsPreload` does.
 */
function writeLauncher(settings: RunSettings): void {
  const folder = launcherFolder(settings);
  const [option, own] = [shellQuote(preloadOption(settings)), shellQuote(`:${folder}:`)];
  const note = shellQuote(unmeasuredNote(['a node that a shell started'], PERMISSION_OBSTACLE));
  const script = `#!/bin/sh
[ -n "$${SETTINGS_VARIABLE}" ] || export ${SETTINGS_VARIABLE}=${shellQuote(JSON.stringify(settings))}
case $NODE_OPTIONS in *${option}*) ;; *) export NODE_OPTIONS=${option}"\${NODE_OPTIONS:+ $NODE_OPTIONS}" ;; esac
forbids_preload() {
  flags=" $NODE_OPTIONS " last=
  for word; do
    case $word in --) break ;; -*) ;; *) case $last in ${TAKE_A_VALUE}) ;; *) break ;; esac ;; esac
    flags="$flags$word " last=$word
  done
  case $flags in *' --permission '* | *' --experimental-permission '*) ;; *) return 1 ;; esac
  case $flags in *' --allow-fs-read=* '*) case $flags in *' --allow-fs-write=* '*) return 1 ;; esac ;; esac
}
if case "$NODE_OPTIONS $*" in *permission*) (forbids_preload "$@") ;; *) false ;; esac; then
  NODE_OPTIONS=\${NODE_OPTIONS%%${option}*}\${NODE_OPTIONS#*${option}}
  printf '%s\\n' ${note} 2>/dev/null >>${shellQuote(notesFile(settings))}
fi
PATH=:$PATH:
while case $PATH in *${own}*) ;; *) false ;; esac; do PATH=\${PATH%%${own}*}:\${PATH#*${own}}; done
PATH=\${PATH#:}
PATH=\${PATH%:}
exec node "$@"
`;
  mkdirSync(folder);
  writeFileSync(join(folder, 'node'), script, { mode: 0o755 });
}
