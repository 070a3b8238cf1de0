import { createRequire } from 'node:module';
import { IS_WINDOWS } from '../../basics/windows.ts';

/** Maps part of an open file, so that what is written to the memory reaches the file however the process ends. */
export type Mapper = (descriptor: number, offset: number, size: number) => ArrayBuffer | undefined;

interface Library {
  func(name: string, result: string, parameters: string[]): (...values: unknown[]) => unknown;
}

interface Koffi {
  load(library: string | null): Library;
  address(pointer: unknown): bigint;
  view(pointer: unknown, size: number): ArrayBuffer;
}

const PACKAGE = `@koromix/koffi-${process.platform}-${process.arch}`;

function loadKoffi(): Koffi {
  const require = createRequire(import.meta.url);
  try {
    // The addon alone loads in a third of the time that it takes with the package's search for it.
    const addon = { exports: {} };
    process.dlopen(addon, require.resolve(`${PACKAGE}/${process.platform}_${process.arch}/koffi.node`));
    return addon.exports as Koffi;
  } catch {
    return require(PACKAGE);
  }
}

function posixMapper(koffi: Koffi): Mapper {
  const [READ_AND_WRITE, SHARED] = [3, 1];
  const offsetType = /linux|android/.test(process.platform) ? 'long' : 'int64';
  const mmap = koffi.load(null).func('mmap', 'void *', ['void *', 'size_t', 'int', 'int', 'int', offsetType]);
  return (descriptor, offset, size) => {
    const pointer = mmap(null, size, READ_AND_WRITE, SHARED, descriptor, offset);
    // Failure is the address -1, and a mapping starts at a page.
    return pointer && koffi.address(pointer) % 4096n === 0n ? koffi.view(pointer, size) : undefined;
  };
}

function windowsMapper(koffi: Koffi): Mapper {
  const [PAGE_READWRITE, FILE_MAP_WRITE, HANDLE, DWORD] = [4, 2, 'intptr_t', 'uint32'];
  const kernel = koffi.load('kernel32.dll');
  const handleOf = koffi.load(null).func('uv_get_osfhandle', HANDLE, ['int']);
  const open = kernel.func('CreateFileMappingW', HANDLE, [HANDLE, 'void *', DWORD, DWORD, DWORD, 'void *']);
  const map = kernel.func('MapViewOfFile', 'void *', [HANDLE, DWORD, DWORD, DWORD, 'size_t']);
  const close = kernel.func('CloseHandle', 'int', [HANDLE]);
  return (descriptor, offset, size) => {
    const section = open(handleOf(descriptor), null, PAGE_READWRITE, 0, 0, null);
    const pointer = section && map(section, FILE_MAP_WRITE, Math.floor(offset / 2 ** 32), offset % 2 ** 32, size);
    // The view keeps the section alive.
    if (section) close(section);
    return pointer ? koffi.view(pointer, size) : undefined;
  };
}

/** Returns the reason where there is no mapper. */
export function loadMapper(): Mapper | string {
  try {
    return (IS_WINDOWS ? windowsMapper : posixMapper)(loadKoffi());
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return `${PACKAGE} ${code === 'MODULE_NOT_FOUND' ? 'is not installed' : `does not load: ${message.split('\n')[0]}`}`;
  }
}
