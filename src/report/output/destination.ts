/** Writes reports so that a failure never leaves half a file. */

import * as fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type Replacement, startReplacing, writeAll } from '../../basics/disk.ts';
import { errorCode, InputError, reasonOf } from '../../basics/messages.ts';
import { realPath } from '../../basics/spelling.ts';
import { ignoreErrorEvents } from '../../basics/stderr.ts';
import { deviceOf } from '../../basics/windows.ts';
import type { Pieces } from '../report.ts';

export const STANDARD_OUTPUT = '-';

const BATCH_CHARACTERS = 2 ** 16;

export interface Destination {
  /** As the user gave it. */
  name: string;
  /** With links followed, so that a link is written through and not replaced. */
  path: string;
  /** A device or pipe, which cannot be renamed over, or GitHub's job summary, to which a step's programs all add. */
  inPlace: boolean;
}

export function destinationOf(name: string): Destination {
  if (/^(?:-|\/dev\/stdout|\/dev\/fd\/1)$/.test(name))
    return { name: STANDARD_OUTPUT, path: STANDARD_OUTPUT, inPlace: true };
  const device = deviceOf(name);
  if (device) return { name, path: device, inPlace: true };
  return writing(name, () => {
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[/\\]$/.test(name)) throw new InputError(`cannot write ${name}: it is a folder`);
    const inPlace = isJobSummary(name) || (!!stats && !stats.isFile()) || /^\/dev\/(?:stderr|fd\/\d+)$/.test(name);
    return { name, path: inPlace ? name : followLinks(resolve(name)), inPlace };
  });
}

function followLinks(path: string): string {
  if (fs.existsSync(path)) return realPath(path);
  const dangles = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return dangles ? followLinks(resolve(dirname(path), fs.readlinkSync(path))) : path;
}

/** Turns a failed system call into a message about the destination. */
export function writing<T>(name: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw writeFailure(name, error);
  }
}

function writeFailure(name: string, error: unknown): unknown {
  return errorCode(error) ? new InputError(`cannot write ${name}: ${reasonOf(error)}`) : error;
}

function startWriting({ path, inPlace }: Destination): Replacement {
  if (!inPlace) {
    makeFolder(dirname(path));
    return startReplacing(path, true);
  }
  const descriptor = fs.openSync(path, deviceOf(path) ? 'r+' : 'a');
  // An empty line ends whatever Markdown stands before.
  if (isJobSummary(path) && fs.fstatSync(descriptor).size > 0) writeAll(descriptor, Buffer.from('\n\n'));
  return { write: (bytes) => writeAll(descriptor, bytes), commit() {}, close: () => fs.closeSync(descriptor) };
}

function isJobSummary(name: string): boolean {
  const { GITHUB_STEP_SUMMARY: summary } = process.env;
  return !!summary && resolve(name) === resolve(summary);
}

/** `mkdirSync` with `recursive` never returns under /proc. */
export function makeFolder(folder: string): void {
  if (fs.existsSync(folder) || folder === dirname(folder)) return;
  makeFolder(dirname(folder));
  try {
    fs.mkdirSync(folder);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

/** Finds out now, and not after a long run, that a destination cannot be written. */
export function checkWritable({ name, path, inPlace }: Destination): void {
  if (path === STANDARD_OUTPUT) return;
  writing(name, () => {
    if (fs.existsSync(path)) fs.accessSync(path, fs.constants.W_OK);
    if (!inPlace) startWriting({ name, path, inPlace }).close();
  });
}

/** Joins small pieces. Those that are waited for are large already. */
async function* batches(pieces: Pieces): AsyncIterable<string> {
  if (Symbol.asyncIterator in pieces) return yield* pieces;
  let batch = '';
  for (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_CHARACTERS) continue;
    yield batch;
    batch = '';
  }
  if (batch) yield batch;
}

export async function writeTo(destination: Destination, pieces: Pieces): Promise<void> {
  const { name, path } = destination;
  if (path === STANDARD_OUTPUT) return print(pieces);
  const file = writing(name, () => startWriting(destination));
  try {
    for await (const batch of batches(pieces)) file.write(Buffer.from(batch));
    file.commit();
  } catch (error) {
    if (errorCode(error) !== 'EPIPE') throw writeFailure(name, error);
  } finally {
    writing(name, file.close);
  }
}

/** For a file that holds more than a report does, and so must survive a crash. */
export function writeBytes(destination: Destination, bytes: Uint8Array): void {
  writing(destination.name, () => {
    const file = startWriting(destination);
    try {
      file.write(bytes);
      file.commit(true);
    } finally {
      file.close();
    }
  });
}

/** A reader that has gone away, as `head` does, is no error. */
export async function print(pieces: Pieces, stream: NodeJS.WriteStream = process.stdout): Promise<void> {
  ignoreErrorEvents(stream);
  for await (const batch of batches(pieces)) {
    const error = await new Promise((done) => stream.write(batch, done));
    if (!error) continue;
    if (/^(?:EPIPE|ERR_STREAM_DESTROYED|ECONNRESET)$/.test(errorCode(error) ?? '')) return;
    throw new InputError(`cannot write to standard output: ${reasonOf(error)}`);
  }
}

/** The first bytes of a file, or nothing if it cannot be read. */
export function headOf(path: string): Buffer | undefined {
  try {
    if (!fs.statSync(path).isFile()) return undefined;
    const descriptor = fs.openSync(path, 'r');
    const head = Buffer.alloc(2 ** 16);
    const size = fs.readSync(descriptor, head);
    fs.closeSync(descriptor);
    return head.subarray(0, size);
  } catch {
    return undefined;
  }
}
