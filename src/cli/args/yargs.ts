import { createRequire } from 'node:module';
import type { Argv } from 'yargs';

/** All of yargs takes longer to load than a short run, so only help and completion do. */
export async function loadYargs(): Promise<Argv> {
  // Under Plug'n'Play, an older Node.js cannot `require` an ES module that imports another.
  const yargs: (args: string[]) => Argv = process.versions.pnp
    ? (await import('yargs')).default
    : createRequire(import.meta.url)('yargs');
  return yargs([])
    .scriptName('dascov')
    .locale('en')
    .help(false)
    .version(false)
    .wrap(Math.min(process.stdout.columns || 100, 100));
}
