/** The bunfig that this Bun runs with, and the loader that it chooses for a file. */
import { extname } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import type { Bunfig } from '../../runtime/process/bunfig.ts';
import { bun } from './shapes.ts';

export function bunfigPath(): string {
  const flags = process.execArgv.join('\0').matchAll(/(?:^|\0)(?:-c|--config)[=\0]([^\0]*\.toml)/g);
  return Array.from(flags).at(-1)?.[1] ?? 'bunfig.toml';
}

/** Throws for a broken one. */
export function readBunfig(): Bunfig | undefined {
  const toml = readBytes(bunfigPath())?.toString();
  return toml ? (bun.TOML.parse(toml) as Bunfig) : undefined;
}

export function isCodeLoader(loader: string): boolean {
  return /^[jt]sx?$/.test(loader);
}

/** By file extension, the loaders that differ from the extension's own: by `[loader]`, or `--loader`. */
export function chosenLoaders(): Map<string, string> {
  // `bun test` tells a program nothing of its flags.
  const words = [...process.execArgv, ...String(readBytes('/proc/self/cmdline') ?? '').split('\0')].join('\0');
  const flags = Array.from(
    words.matchAll(/(?:^|\0)(?:-l|--loader)[=\0](\.\w+):(\w+)/g),
    ([, extension, loader]) => [extension, loader] as const,
  );
  try {
    return new Map([...Object.entries(readBunfig()?.loader ?? {}), ...flags]);
  } catch {
    // Bun says what is wrong with the file, and runs nothing.
    return new Map();
  }
}

export function canBunParse(file: string, source: string, loader = extname(file).replace(/^\.[cm]?/, '')): boolean {
  try {
    new bun.Transpiler({ loader }).scan(source);
    return true;
  } catch {
    return false;
  }
}
