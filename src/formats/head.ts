import { closeSync, openSync, readSync } from 'node:fs';
import { decodeFile } from '../basics/encoding.ts';

const HEAD_BYTES = 2 ** 16;
/** This unpacks to a few megabytes at the very most. */
const PACKED_HEAD_BYTES = 2 ** 12;

/** The text that a file starts with, gzipped or not. */
export function headOf(path: string): string {
  const descriptor = openSync(path, 'r');
  try {
    const room = Buffer.allocUnsafe(HEAD_BYTES);
    const head = room.subarray(0, readSync(descriptor, room));
    if (head[0] !== 0x1f || head[1] !== 0x8b) return decodeFile(head);
    const { gunzipSync, constants } = process.getBuiltinModule('node:zlib');
    const unpacked = gunzipSync(head.subarray(0, PACKED_HEAD_BYTES), { finishFlush: constants.Z_SYNC_FLUSH });
    return decodeFile(unpacked.subarray(0, HEAD_BYTES));
  } finally {
    closeSync(descriptor);
  }
}
