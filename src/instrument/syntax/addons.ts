import { createRequire } from 'node:module';

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = { linux: '-gnu', win32: '-msvc', darwin: '' };

/**
 * The native part of one of oxc's packages, by itself. The package around it is an ES module, and loading that
 * takes longer than instrumenting most files. Returns nothing where it is not in the usual place, as with musl.
 */
export function oxcAddon<T>(name: 'parser' | 'transform'): T | undefined {
  try {
    const addon = { exports: {} };
    const binding = `@oxc-${name}/binding-${process.platform}-${process.arch}${SYSTEMS[process.platform]}`;
    process.dlopen(addon, createRequire(import.meta.url).resolve(binding));
    return addon.exports as T;
  } catch {
    return undefined;
  }
}
