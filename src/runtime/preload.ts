/**
 * What `--require` loads into every measured process and thread. It is small, as it has no code cache itself.
 * Any Node.js may load it, so it runs nothing recent before it knows that this one can be measured.
 */
// biome-ignore lint/style/useNodejsImportProtocol: an old Node.js does not know the prefix.
import { fileURLToPath } from 'url';
import { ownerOfRun } from './process/run-owner.ts';
import { obstacleHere, reportUnmeasured } from './process/unmeasured.ts';
import { ENTRY_VARIABLE, inheritedSettings } from './run-settings.ts';

type Bundle = typeof import('./install.ts');

// Deno obeys NODE_OPTIONS too, and would ask for permission to read a variable.
const isNode = !('Deno' in globalThis || 'Bun' in globalThis);
const inherited = isNode ? inheritedSettings() : undefined;
const settings = inherited && ownerOfRun(inherited.folder) === 'this user' ? inherited : undefined;
const entry = settings && process.env[ENTRY_VARIABLE];
const obstacle = isNode && obstacleHere(settings);

function loadRuntime(): { exports: Bundle; save(): boolean } {
  const { loadBundle }: typeof import('./cache/code-cache.ts') = require('./cache/code-cache.ts');
  const { createRealm }: typeof import('./realm.ts') = require('./realm.ts');
  return loadBundle(fileURLToPath(new URL('runtime.cjs', import.meta.url)), settings?.codeCache, createRealm());
}

const bundle = !isNode || (inherited && (obstacle || !settings)) ? undefined : loadRuntime();

export const { install, startHooksThread } = bundle?.exports ?? ({} as Bundle);

/** bin/launcher.sh calls this, in a process that is not measured. */
export function answerLauncher(args: string[]): string {
  const answers: typeof import('./process/launcher-answer.ts') = require('./process/launcher-answer.ts');
  return answers.answerLauncher(args);
}

if (settings) {
  delete process.env[ENTRY_VARIABLE];
  if (obstacle) reportUnmeasured(settings, ['node', ...process.argv.slice(1)], obstacle);
  else install(settings, entry, bundle?.save);
}
