/** Commands for shells to find first on their PATH. Each starts the real one. */
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DENO_OBSTACLE, DENO_TOOLS } from '../../runtime/process/deno.ts';
import { denoFolder, launcherFolder, preloadOption } from '../../runtime/process/environment.ts';
import { TAKE_A_VALUE } from '../../runtime/process/permission.ts';
import { logFile, PERMISSION_OBSTACLE, unmeasuredEntry } from '../../runtime/process/unmeasured.ts';
import { type RunSettings, SETTINGS_VARIABLE } from '../../runtime/run-settings.ts';

function shellQuote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/**
 * A `node` for shells to find first, which undoes `NODE_OPTIONS=… node` and takes itself off the PATH.
 * It keeps the preload from a Node.js that may not read it, as `forbidsPreload` does.
 */
function nodeLauncher(settings: RunSettings): string {
  const folder = launcherFolder(settings);
  const option = shellQuote(preloadOption(settings));
  const note = shellQuote(unmeasuredEntry(['a node that a shell started'], PERMISSION_OBSTACLE));
  return `#!/bin/sh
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
  printf '%s\\n' ${note} 2>/dev/null >>${shellQuote(logFile(settings))}
fi
${leavePath(folder)}
exec node "$@"
`;
}

function leavePath(folder: string): string {
  const own = shellQuote(`:${folder}:`);
  return `PATH=:$PATH:
while case $PATH in *${own}*) ;; *) false ;; esac; do PATH=\${PATH%%${own}*}:\${PATH#*${own}}; done
PATH=\${PATH#:}
PATH=\${PATH%:}`;
}

/** Deno itself may not write a note. This decides as `startsDeno` does. */
function denoLauncher(settings: RunSettings): string {
  return `#!/bin/sh
for word; do
  case $word in
    -* | run) ;;
    ${DENO_TOOLS} | npm:* | jsr:* | http:* | https:*) word=; break ;;
    *) break ;;
  esac
  word=
done
[ -z "$word" ] || printf '%s\\n' ${shellQuote(unmeasuredEntry(['deno'], DENO_OBSTACLE))} 2>/dev/null >>${shellQuote(logFile(settings))}
${leavePath(denoFolder(settings))}
exec deno "$@"
`;
}

export function writeLaunchers(settings: RunSettings): void {
  const launchers = [
    [launcherFolder(settings), 'node', nodeLauncher(settings)],
    [denoFolder(settings), 'deno', denoLauncher(settings)],
  ];
  for (const [folder, name, script] of launchers) {
    mkdirSync(folder);
    writeFileSync(join(folder, name), script, { mode: 0o755 });
  }
}
