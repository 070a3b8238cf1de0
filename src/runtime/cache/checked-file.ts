/** Cache files, which start with a checksum of the rest. One that is damaged or cannot be written only costs time. */
import { dirname } from 'node:path';
import { readBytes, writeWhole } from '../../basics/disk.ts';
import { makeFolders } from '../../basics/folders.ts';

const { crc32 } = process.getBuiltinModule('node:zlib');

/** zlib loads in a fraction of crypto's time. */
export function checksum(data: Buffer, start = 0): number {
  // zlib takes an empty buffer for a request to start over.
  return data.length === 0 ? start : crc32(data, start);
}

export function readChecked(path: string): Buffer | undefined {
  const bytes = readBytes(path);
  return bytes && bytes.length > 4 && bytes.readUInt32LE() === checksum(bytes.subarray(4))
    ? bytes.subarray(4)
    : undefined;
}

export function writeChecked(path: string, pieces: Buffer[]): boolean {
  try {
    makeFolders(dirname(path));
    writeWhole(path, checksumOf(pieces), ...pieces);
    return true;
  } catch {
    return false;
  }
}

/** The bytes that stand before these pieces in a file for `readChecked`. */
export function checksumOf(pieces: Buffer[]): Buffer {
  const sum = Buffer.alloc(4);
  sum.writeUInt32LE(pieces.reduce((total, piece) => checksum(piece, total), 0));
  return sum;
}
