/** File access that a program cannot break by mocking `fs`: `readFileSync` and the like call the mocks. */
import { isBusy, whileBusy } from './windows.ts';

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
const { fchmodSync, fstatSync, fsyncSync, readSync, writeSync } = fs;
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

export function appendBytes(path: string, bytes: Uint8Array): void {
  const descriptor = openSync(path, 'a');
  try {
    writeAll(descriptor, bytes);
  } finally {
    closeSync(descriptor);
  }
}

/** Text that no other thread or process comes up with. */
export function uniqueName(): string {
  return `${pid}-${random().toString(36).slice(2)}${hrtime()[1].toString(36)}`;
}

export interface Replacement {
  write(bytes: Uint8Array): void;
  /** Puts the new file in the old one's place. One that cannot be made again is first flushed to the disk. */
  commit(isPrecious?: boolean): void;
  /** Call it in any case. It removes the new file unless that was committed. */
  close(): void;
}

/** Windows does not let a file that is open be renamed over, but it may let it be written. */
function overwrite(path: string, from: string): void {
  const bytes = readBytes(from);
  if (!bytes) throw new Error(`cannot read ${from}`);
  if (readBytes(path)?.equals(bytes)) return;
  const descriptor = openSync(path, 'w');
  try {
    writeAll(descriptor, bytes);
  } finally {
    closeSync(descriptor);
  }
}

/** Writes a file under another name, so that readers see all of it or none. A user's file keeps its permissions. */
export function startReplacing(path: string, isUsers = false): Replacement {
  const temporary = path.replace(/[^\\/]*$/, (name) => `.${name.slice(0, 100)}.${uniqueName()}.tmp`);
  const mode = isUsers ? statSync(path, { throwIfNoEntry: false })?.mode : undefined;
  const descriptor = openSync(temporary, 'wx', mode);
  let state: 'open' | 'closed' | 'committed' = 'open';
  return {
    write: (bytes) => writeAll(descriptor, bytes),
    commit(isPrecious) {
      if (mode !== undefined) fchmodSync(descriptor, mode);
      if (isPrecious) fsyncSync(descriptor);
      state = 'closed';
      closeSync(descriptor);
      try {
        whileBusy(() => renameSync(temporary, path), isUsers ? undefined : 3);
        state = 'committed';
      } catch (error) {
        if (!isBusy(error)) throw error;
        overwrite(path, temporary);
      }
    },
    close() {
      if (state === 'open') closeSync(descriptor);
      if (state !== 'committed' && existsSync(temporary)) unlinkSync(temporary);
    },
  };
}

export function writeWhole(path: string, ...pieces: Uint8Array[]): void {
  const file = startReplacing(path);
  try {
    for (const piece of pieces) file.write(piece);
    file.commit();
  } finally {
    file.close();
  }
}
