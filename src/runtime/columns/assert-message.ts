/**
 * A failed `assert.ok(x)` quotes its own call. Older versions of Node.js read the file at the call's column, which
 * counters move. Newer ones quote the line that runs, counters and all. The message is mended while the error is
 * made, before its stack is, so an assertion that holds costs nothing.
 */
import { compileFunction } from 'node:vm';
import { withoutCounters } from '../../instrument/counters.ts';
import { writtenColumn } from './ran-code.ts';

type Assert = typeof import('node:assert');
type Failure = InstanceType<Assert['AssertionError']>;

const HEADING = 'The expression evaluated to a falsy value:\n\n  ';
const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;
const { captureStackTrace } = Error;
const { getBuiltinModule, moduleLoadList = [] } = process as typeof process & { moduleLoadList?: string[] };
// The list is an array of the program's, whose methods it may have stubbed.
const { includes, some } = Array.prototype;

let watching = false;

/** Loading `assert` takes time, so this waits for code that names it, or for the program to load it. */
export function keepAssertMessages(folder: string, code?: string): void {
  if (watching || !(code?.includes('assert') || includes.call(moduleLoadList, 'NativeModule assert'))) return;
  watching = true;
  const { AssertionError, ok } = getBuiltinModule('node:assert');
  let mending = false;
  // The constructor sets `operator` after the message.
  defineProperty(AssertionError.prototype, 'operator', {
    configurable: true,
    get() {},
    set(this: Failure, value: unknown) {
      defineProperty(this, 'operator', { value, writable: true, enumerable: true, configurable: true });
      if (value !== '==' || mending) return;
      mending = true;
      try {
        mend(this, ok, folder);
      } catch {
        // The message stays as Node.js made it.
      } finally {
        mending = false;
      }
    },
  });
}

function mend(error: Failure, ok: Assert['ok'], folder: string): void {
  const frame = error.message.startsWith(HEADING) || error.generatedMessage ? callerOfOk() : undefined;
  if (!frame) return;
  // The versions that quote the running line have this module for it.
  if (some.call(moduleLoadList, (name) => name.endsWith('/error_source'))) {
    error.message = withoutCounters(error.message);
    return;
  }
  const column = writtenColumn(folder, frame);
  if (column === undefined || column === frame.getColumnNumber()) return;
  // Node.js is asked again, by a call that claims to stand where the author wrote this one.
  const [filename, lineOffset] = [frame.getFileName() ?? '', (frame.getLineNumber() ?? 1) - 1];
  const call = compileFunction('ok(value)', ['ok', 'value'], { filename, lineOffset, columnOffset: column - 1 });
  try {
    call(ok, error.actual);
  } catch (again) {
    if ((again as Failure).code === 'ERR_ASSERTION') error.message = (again as Failure).message;
  }
}

/** The frame that called `assert.ok`, if that is what failed. */
function callerOfOk(): NodeJS.CallSite | undefined {
  const settings = Object.entries({ stackTraceLimit: 16, prepareStackTrace: (_: Error, frames: unknown) => frames });
  const theirs = settings.map(([key]) => getOwnPropertyDescriptor(Error, key));
  const holder: { stack?: NodeJS.CallSite[] } = {};
  try {
    for (const [key, value] of settings)
      if (!defineProperty(Error, key, { value, configurable: true })) return undefined;
    captureStackTrace(holder);
    const frames = holder.stack ?? [];
    const inner = frames.findIndex((frame) => frame.getFunctionName() === 'innerOk');
    return inner < 0 ? undefined : frames.slice(inner).find((frame) => !frame.getFileName()?.startsWith('node:'));
  } finally {
    settings.forEach(([key], i) => {
      const descriptor = theirs[i];
      if (descriptor) defineProperty(Error, key, descriptor);
      else deleteProperty(Error, key);
    });
  }
}
