/**
 * A failed `assert.ok(x)` quotes its own call. Older versions of Node.js read the file at the call's column, which
 * counters move. Newer ones quote the line that runs, counters and all. The message is mended while the error is
 * made, before its stack is, so an assertion that holds costs nothing.
 */
import { type CompileFunctionOptions, compileFunction } from 'node:vm';
import { asWritten, withoutCounters } from '../../instrument/counters.ts';
import { placeOf } from './ran-code.ts';

type Assert = typeof import('node:assert');
type Failure = InstanceType<Assert['AssertionError']>;

const HEADING = 'The expression evaluated to a falsy value:\n\n  ';
const { defineProperty, deleteProperty, getOwnPropertyDescriptor } = Reflect;
const { captureStackTrace } = Error;
const { getBuiltinModule, moduleLoadList = [] } = process as typeof process & { moduleLoadList?: string[] };

let watching = false;

/** Loading `assert` takes time, so this waits for code that names it, or for the program to load it. */
export function keepAssertMessages(folder: string, code?: string): void {
  if (watching || !(code?.includes('assert') || moduleLoadList.includes('NativeModule assert'))) return;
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
  const quotes = error.message.startsWith(HEADING);
  const frame = quotes || error.generatedMessage ? callerOfOk() : undefined;
  const place = frame && placeOf(folder, frame);
  if (!frame || !place) return;
  const line = asWritten(place.text);
  if (line === place.text) return;

  const ask = (code: string, options?: CompileFunctionOptions): string => {
    try {
      compileFunction(code, ['ok', 'probed', 'fail'], options)(
        ok,
        error.actual,
        ok.bind(undefined, error.actual, undefined),
      );
    } catch (failure) {
      if ((failure as Failure).code === 'ERR_ASSERTION') return (failure as Failure).message;
    }
    return error.message;
  };
  if (!moduleLoadList.some((name) => name.endsWith('/error_source'))) {
    // Node.js is asked again, by a call that claims to stand where the author wrote this one.
    const [filename, lineOffset] = [frame.getFileName() ?? '', (frame.getLineNumber() ?? 1) - 1];
    error.message = ask('ok(probed)', { filename, lineOffset, columnOffset: place.column - 1 });
  } else if (quotes) error.message = withoutCounters(error.message);
  // With source maps on, it quotes through the map or not at all.
  else if (!process.sourceMapsEnabled) error.message = quoteLine(line, place.column - 1, ask) ?? error.message;
}

/**
 * Node.js gives up at a semicolon, which a counter may have brought. It is shown the rest of the written line, in what
 * is a comment to V8. To Node's tokenizer, which sees the one line, the call before it is a string.
 */
function quoteLine(line: string, at: number, ask: (code: string) => string): string | undefined {
  const message = ask(`/*\n"*/fail\`\`//"${line.slice(at)}`);
  const start = message.indexOf('//"');
  if (!message.startsWith(HEADING) || start < 0) return undefined;
  const owners = /(?:[\w$]+\??\.)*$/.exec(line.slice(Math.max(at - 200, 0), at))?.[0];
  return HEADING + owners + message.slice(start + 3);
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
