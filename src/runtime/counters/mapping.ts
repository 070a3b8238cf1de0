import { createRequire } from 'node:module';

/** Maps part of an open file, so that what is written to the memory reaches the file however the process ends. */
export type Mapper = (descriptor: number, offset: number, size: number) => ArrayBuffer | undefined;

interface Koffi {
  load(library: null): { func(name: string, result: string, parameters: string[]): (...values: unknown[]) => unknown };
  address(pointer: unknown): bigint;
  view(pointer: unknown, size: number): ArrayBuffer;
}

const READ_AND_WRITE = 3;
const SHARED = 1;

function loadKoffi(): Koffi {
  const require = createRequire(import.meta.url);
  const { platform, arch } = process;
  const name = `@koromix/koffi-${platform}-${arch}`;
  try {
    // The addon alone loads in a third of the time that it takes with the package's search for it.
    const addon = { exports: {} };
    process.dlopen(addon, require.resolve(`${name}/${platform}_${arch}/koffi.node`));
    return addon.exports as Koffi;
  } catch {
    return require(name);
  }
}

/** Returns nothing on Windows, or where koffi's addon is not installed or addons are forbidden. */
export function loadMapper(): Mapper | undefined {
  if (process.platform === 'win32') return undefined;
  try {
    const koffi = loadKoffi();
    const mmap = koffi.load(null).func('mmap', 'void *', ['void *', 'size_t', 'int', 'int', 'int', 'long']);
    return (descriptor, offset, size) => {
      const pointer = mmap(null, size, READ_AND_WRITE, SHARED, descriptor, offset);
      // Failure is the address -1, and a mapping starts at a page.
      return pointer && koffi.address(pointer) % 4096n === 0n ? koffi.view(pointer, size) : undefined;
    };
  } catch {
    return undefined;
  }
}
