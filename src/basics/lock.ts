/** Lets processes that change one file take turns. */

import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from './messages.ts';
import { whileBusy } from './windows.ts';

/** After this long, a lock whose holder is on another machine is taken to be left over. */
const ABANDONED_MILLISECONDS = 60_000;

/** Waits for `<path>.lock`, and returns the function that releases it. */
export function lock(path: string): () => void {
  const file = `${path}.lock`;
  while (!tryLock(file)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5 + Math.random() * 20);
  return () => whileBusy(() => rmSync(file, { force: true }));
}

function create(file: string): boolean {
  try {
    whileBusy(() => writeFileSync(file, `${process.pid} ${hostname()}`, { flag: 'wx' }));
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function tryLock(file: string): boolean {
  if (create(file)) return true;
  if (!isAbandoned(file)) return false;
  // A second lock, so that of two processes that find the first abandoned, one does not remove the other's new one.
  const clearing = `${file}.clearing`;
  if (create(clearing)) {
    if (isAbandoned(file)) rmSync(file, { force: true, recursive: true });
    rmSync(clearing, { force: true });
  } else if (isAbandoned(clearing)) rmSync(clearing, { force: true });
  return false;
}

function isAbandoned(file: string): boolean {
  try {
    const stats = statSync(file);
    const holder = stats.isFile() ? readFileSync(file, 'utf8') : '';
    const [pid, host] = holder.split(' ');
    // Another thread of this process may hold it, or an earlier process with the same number.
    if (host !== hostname() || Number(pid) === process.pid)
      return Date.now() - stats.mtimeMs > (host === hostname() ? 5000 : ABANDONED_MILLISECONDS);
    // The holder may have finished, and another taken the lock, since it was read.
    return !isRunning(Number(pid)) && readFileSync(file, 'utf8') === holder;
  } catch {
    return false;
  }
}

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
