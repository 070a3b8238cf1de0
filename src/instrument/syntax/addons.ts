import { createRequire } from 'node:module';

const { platform, arch } = process;
const LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  linux: arch === 'arm' ? ['-gnueabihf', '-musleabihf'] : ['-gnu', '-musl'],
  android: [arch === 'arm' ? '-eabi' : ''],
  win32: ['-msvc'],
};

/**
 * The native part of one of oxc's packages, by itself. The package around it is an ES module, and loading that
 * takes longer than instrumenting most files.
 */
export function oxcAddon<T>(name: 'parser' | 'transform'): T {
  const bindings = (LIBRARIES[platform] ?? ['']).map((library) => `@oxc-${name}/binding-${platform}-${arch}${library}`);
  let problem = `${bindings.join(' or ')} is not installed. Install dascov on this system, with its optional dependencies`;
  for (const binding of bindings) {
    try {
      const addon = { exports: {} };
      process.dlopen(addon, createRequire(import.meta.url).resolve(binding));
      return addon.exports as T;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== 'MODULE_NOT_FOUND') problem = `${binding} does not load: ${message.split('\n')[0]}`;
    }
  }
  const failure = new Error(`dascov needs a native addon, and ${problem}`);
  throw Object.assign(failure, { stack: String(failure) });
}
