import { basename, dirname, join } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import type { ModuleKind } from '../instrument/layout/layout.ts';

const packageKinds = new Map<string, ModuleKind | undefined>();

/** The kind of module that a file's extension or package declares, if either does. */
export function declaredKind(file: string): ModuleKind | undefined {
  if (/\.m[jt]s$/.test(file)) return 'module';
  return /\.c[jt]s$/.test(file) ? 'commonjs' : packageKind(dirname(file));
}

function packageKind(folder: string): ModuleKind | undefined {
  if (!packageKinds.has(folder)) {
    const manifest = readBytes(join(folder, 'package.json'));
    const atTop = folder === dirname(folder) || basename(folder) === 'node_modules';
    packageKinds.set(folder, manifest ? typeField(manifest) : atTop ? undefined : packageKind(dirname(folder)));
  }
  return packageKinds.get(folder);
}

function typeField(manifest: Buffer): ModuleKind | undefined {
  try {
    const { type } = JSON.parse(manifest.toString().trim());
    return type === 'module' || type === 'commonjs' ? type : undefined;
  } catch {
    return undefined;
  }
}
