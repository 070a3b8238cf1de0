/** Lets processes that change one file take turns, through `<file>.lock`. */

import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { errorCode, InputError } from './messages.ts';
import { ownIdentity, type ProcessState, stateOfProcess } from './process-identity.ts';
import { say } from './stderr.ts';
import { whileBusy } from './windows.ts';

/** The age in milliseconds from which a lock is taken to be left over, by what is known of its holder. */
const ABANDONED_AFTER: Record<ProcessState, number> = {
  ended: Number.NEGATIVE_INFINITY,
  unknown: 60_000,
  'probably-running': 600_000,
  running: Number.POSITIVE_INFINITY,
};
/** A thread of this process that was stopped leaves its lock behind. */
const OWN_ABANDONED_AFTER = 5000;
const SILENT_WAIT = 2000;
/** For one holder. It outlasts a lock from another machine. */
const LONGEST_WAIT = 65_000;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

type Release = () => void;

/** Blocks the thread until it has the lock. Throws an `InputError` if one holder keeps that for too long. */
export function lockSync(path: string, longestWait = LONGEST_WAIT): Release {
  const file = `${path}.lock`;
  for (const pause of pausesUntilLocked(file, longestWait))
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
  return () => release(file);
}

/** The same without blocking, so that a signal ends the wait too. */
export async function lock(path: string): Promise<Release> {
  const file = `${path}.lock`;
  let received: string | undefined;
  const stop = (signal: string): void => {
    received = signal;
  };
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  try {
    for (const pause of pausesUntilLocked(file, LONGEST_WAIT)) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      if (received) throw new InputError(`${received} ended the wait for ${file}`);
    }
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
  }
  return () => release(file);
}

function release(file: string): void {
  whileBusy(() => rmSync(file, { force: true }));
}

/** Yields the milliseconds to wait before each new try, and ends once the lock is taken. */
function* pausesUntilLocked(file: string, longestWait: number): Iterable<number> {
  let holder: Holder | undefined;
  let since = Date.now();
  let isSaid = false;
  while (!tryLock(file)) {
    const present = holderOf(file);
    if (present?.lockedAt !== holder?.lockedAt) [holder, since] = [present, Date.now()];
    const waited = Date.now() - since;
    const [, pid, host] = /^(\d+) (\S+)/.exec(holder?.identity ?? '') ?? [];
    const who = pid ? `process ${pid} on ${host}` : 'another process';
    if (waited > longestWait) throw new InputError(`${who} still holds ${file}. If it is not dascov, delete that file`);
    if (waited > SILENT_WAIT && !isSaid) {
      say(`waiting up to ${Math.round(longestWait / 1000)} seconds for ${file}, which ${who} holds`);
      isSaid = true;
    }
    yield 5 + Math.random() * 20;
  }
}

function create(file: string): boolean {
  const identity = ownIdentity();
  try {
    whileBusy(() => writeFileSync(file, identity, { flag: 'wx' }));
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

interface Holder {
  identity: string;
  lockedAt: number;
}

function holderOf(file: string): Holder | undefined {
  try {
    const stats = statSync(file);
    return { identity: stats.isFile() ? readFileSync(file, 'utf8') : '', lockedAt: stats.mtimeMs };
  } catch {
    return undefined;
  }
}

function isAbandoned(file: string): boolean {
  const holder = holderOf(file);
  if (!holder) return false;
  const { identity, lockedAt } = holder;
  const limit = identity === ownIdentity() ? OWN_ABANDONED_AFTER : ABANDONED_AFTER[stateOfProcess(identity)];
  if (Date.now() - lockedAt < limit) return false;
  // The holder may have finished, and another taken the lock, since it was read.
  const present = holderOf(file);
  return present?.identity === identity && present.lockedAt === lockedAt;
}
