import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { errorCode, InputError } from '../../basics/messages.ts';
import { addFile } from '../../coverage/merge.ts';
import { type FileCoverage, sortedFiles } from '../../coverage/model.ts';
import { loadTracefiles } from '../../formats/load.ts';
import { type Destination, destinationOf, writeTo, writing } from '../../report/output/destination.ts';
import type { Pieces } from '../../report/report.ts';

/** After this long, a lock whose holder cannot be asked after is taken to be left over. */
const ABANDONED_MILLISECONDS = 60_000;

/** Merges files into a tracefile. Runs side by side take turns. */
export async function appendTo(
  destination: Destination,
  root: string,
  added: FileCoverage[],
  render: (files: FileCoverage[]) => Pieces,
): Promise<void> {
  if (destination.inPlace) return writeTo(destination, render(added));
  const { name, path } = destination;
  const lock = `${path}.lock`;
  while (!writing(name, () => tryLock(lock))) await setTimeout(5 + Math.random() * 20);
  try {
    const options = { root, include: [], exclude: [], allowEmpty: true, fromRoot: true };
    const { coverage, damage } = await loadTracefiles(existsSync(path) ? [name] : [], options);
    if (damage.length > 0) throw new InputError(damage[0]);
    for (const file of added) addFile(coverage, file);
    await writeTo(destination, render(sortedFiles(coverage)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const spare = `${name}.${process.pid}.lcov`;
    await writeTo(destinationOf(spare), render(added));
    throw new InputError(
      `cannot append: ${error.message}. ${name} is unchanged, and this run's coverage is in ${spare}`,
    );
  } finally {
    rmSync(lock, { force: true });
  }
}

function create(lock: string): boolean {
  try {
    writeFileSync(lock, `${process.pid} ${hostname()}`, { flag: 'wx' });
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

function tryLock(lock: string): boolean {
  if (create(lock)) return true;
  if (!isAbandoned(lock)) return false;
  // A second lock, so that of two runs that find the first abandoned, one does not remove the other's new one.
  const clearing = `${lock}.clearing`;
  if (create(clearing)) {
    if (isAbandoned(lock)) rmSync(lock, { force: true });
    rmSync(clearing, { force: true });
  } else if (isAbandoned(clearing)) rmSync(clearing, { force: true });
  return false;
}

function isAbandoned(lock: string): boolean {
  try {
    const holder = readFileSync(lock, 'utf8');
    const [pid, host] = holder.split(' ');
    if (host !== hostname()) return Date.now() - statSync(lock).mtimeMs > ABANDONED_MILLISECONDS;
    // The holder may have finished, and another taken the lock, since it was read.
    return !isRunning(Number(pid)) && readFileSync(lock, 'utf8') === holder;
  } catch {
    return false;
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
