// Gives the benchmarks dascov's inner modules, which the package does not export.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';

export const repository = join(import.meta.dirname, '..');

export async function importSource(path) {
  // Only inside the package can it load what `#packages` carries.
  const outfile = join(repository, 'dist', `bench-${process.pid}-${path.replace(/\W/g, '-')}.mjs`);
  buildSync({
    entryPoints: [join(repository, 'src', path)],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
  });
  try {
    return await import(pathToFileURL(outfile));
  } finally {
    rmSync(outfile);
  }
}
