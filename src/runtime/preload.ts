/** What `--require` loads into every measured process and thread. It is small, as it has no code cache itself. */
import { fileURLToPath } from 'node:url';
import { loadBundle } from './cache/code-cache.ts';
import { ENTRY_VARIABLE, type RunSettings, SETTINGS_VARIABLE } from './run-settings.ts';

const { [SETTINGS_VARIABLE]: given, [ENTRY_VARIABLE]: entry } = process.env;
const settings: RunSettings | undefined = given ? JSON.parse(given) : undefined;
const bundle = loadBundle<typeof import('./install.ts')>(
  fileURLToPath(new URL('runtime.cjs', import.meta.url)),
  settings?.codeCache,
);

export const { install, startHooksThread } = bundle.exports;

if (settings) {
  delete process.env[ENTRY_VARIABLE];
  install(settings, entry, bundle.save);
}
