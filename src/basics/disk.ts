/** File access that a program cannot break by mocking `fs`: `readFileSync` and the like call the mocks. */
const fs = process.getBuiltinModule('node:fs');

export const {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  statSync,
  unlinkSync,
} = fs;
const { fstatSync, readSync, writeSync } = fs;
const { random } = Math;
const { hrtime, pid } = process;
const scratch = Buffer.allocUnsafe(2 ** 15);

export function readBytes(path: string): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    // Most files fit, which saves asking for their size.
    const first = readSync(descriptor, scratch, 0, scratch.length, 0);
    if (first < scratch.length) return Buffer.from(scratch.subarray(0, first));
    const bytes = Buffer.allocUnsafe(fstatSync(descriptor).size);
    for (let at = scratch.copy(bytes), size = 1; at < bytes.length; at += size) {
      size = readSync(descriptor, bytes, at, bytes.length - at, at);
      if (size === 0) return undefined;
    }
    return bytes;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length; ) at += writeSync(descriptor, bytes, at);
}

function writePieces(path: string, flags: 'w' | 'a', pieces: Uint8Array[]): void {
  const descriptor = openSync(path, flags);
  try {
    for (const piece of pieces) writeAll(descriptor, piece);
  } finally {
    closeSync(descriptor);
  }
}

export function appendBytes(path: string, bytes: Uint8Array): void {
  writePieces(path, 'a', [bytes]);
}

/** Text that no other thread or process comes up with. */
export function uniqueName(): string {
  return `${pid}-${random().toString(36).slice(2)}${hrtime()[1].toString(36)}`;
}

/** Readers see the whole file or none. */
export function writeWhole(path: string, ...pieces: Uint8Array[]): void {
  const temporary = `${path}.${uniqueName()}.tmp`;
  try {
    writePieces(temporary, 'w', pieces);
    renameSync(temporary, path);
  } catch (error) {
    if (existsSync(temporary)) unlinkSync(temporary);
    throw error;
  }
}
