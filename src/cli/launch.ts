/** Starts the command line from its code cache. */
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { codeCacheFolder, trimCodeCache } from '../run/cache-folder.ts';
import { loadBundle } from '../runtime/cache/code-cache.ts';
import { SETTINGS_VARIABLE } from '../runtime/run-settings.ts';

type Cli = typeof import('./main.ts');

export async function launch(args: string[]): Promise<void> {
  const file = fileURLToPath(new URL('cli.cjs', import.meta.url));
  // Inside another run, dascov may be what is measured, and only a plain `require` lets it be seen.
  // Under Plug'n'Play it needs `import()`, which code from the cache does not have.
  if (process.env[SETTINGS_VARIABLE] || process.versions.pnp) return (createRequire(file)(file) as Cli).main(args);
  const folder = args.includes('--no-cache') ? undefined : codeCacheFolder();
  const { exports, save } = loadBundle<Cli>(file, folder);
  await exports.main(args);
  if (folder && save()) trimCodeCache(folder);
}
