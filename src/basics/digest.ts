import { readBytes, statSync } from './disk.ts';

/** Tells one text from another, on any machine: it does not depend on how a checkout ends its lines. */
export function portableDigest(text: string): string {
  const plain = text.replace(/^\ufeff|\r(?=\n)/g, '');
  return `${plain.length.toString(36)}-${process.getBuiltinModule('node:zlib').crc32(plain).toString(36)}`;
}

/** Nothing for a file that cannot be read. */
export function digestOfFile(path: string): string | undefined {
  try {
    // The path may come from an input, and name a pipe.
    const bytes = statSync(path, { throwIfNoEntry: false })?.isFile() ? readBytes(path) : undefined;
    return bytes && portableDigest(bytes.toString());
  } catch {
    return undefined;
  }
}
