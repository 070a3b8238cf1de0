/** What Bun loads first, in each process and worker of a run. A program that was compiled with Bun loads it too. */
import { fileURLToPath } from 'node:url';
import { ENTRY_VARIABLE, inheritedSettings } from '../../runtime/run-settings.ts';

type Bundle = typeof import('./entry.ts');

/** Bun tells a program nothing of `--coverage`, but stops removing dead code under it. */
function keepsDeadCode(): boolean {
  const probe = (): void => {
    if (typeof require === 'undefined') throw new Error('dead code');
  };
  return String(probe).includes('dead code');
}

const isCompiled = /^(?:\/\$bunfs|B:.~BUN)/.test(process.argv[1] ?? '');
const settings = isCompiled ? undefined : inheritedSettings();
if (settings) {
  const {
    loadBundle,
  }: typeof import('../../runtime/cache/code-cache.ts') = require('../../runtime/cache/code-cache.ts');
  const { createRealm }: typeof import('../../runtime/realm.ts') = require('../../runtime/realm.ts');
  const file = fileURLToPath(new URL('bun-runtime.cjs', import.meta.url));
  const { exports, save } = loadBundle<Bundle>(file, settings.codeCache, createRealm());
  const entry = process.env[ENTRY_VARIABLE];
  delete process.env[ENTRY_VARIABLE];
  // Code in a realm cannot import, and Bun gives its test module only to a file that names it.
  exports.installInBun(settings, entry, save, {
    preload: __filename,
    load: (path) => import(path),
    tests: () => require('bun:test'),
    loaded: () => Object.keys(require.cache),
    hasOwnCoverage: keepsDeadCode(),
  });
}
