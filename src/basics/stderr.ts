/** All that dascov itself says goes through here, to standard error. */
import { statSync } from 'node:fs';
import { printable } from './messages.ts';

const QUIET_MILLISECONDS = 300;
const REDRAW_MILLISECONDS = 100;

let showsProgress = false;

const ignore = (): void => {};

/** Another listener is no safeguard: that of a pipe into the stream throws the error again. */
export function ignoreErrorEvents(stream: NodeJS.WriteStream): void {
  if (!stream.listeners('error').includes(ignore)) stream.on('error', ignore);
}

function write(text: string): void {
  ignoreErrorEvents(process.stderr);
  process.stderr.write(text);
}

export function clearProgress(): void {
  if (showsProgress) write('\r\x1b[K');
  showsProgress = false;
}

/** `details` go on lines of their own. */
export function say(message: string, details: readonly string[] = []): void {
  clearProgress();
  write(`dascov: ${printable(message)}\n${details.map((line) => `  ${printable(line)}\n`).join('')}`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** Returns a listener that shows how far a long read has come, on a terminal only. */
export function progressListener(): (name: string, bytes: number) => void {
  let due = Date.now() + QUIET_MILLISECONDS;
  return (name, bytes) => {
    if (Date.now() < due || !process.stderr.isTTY) return;
    due = Date.now() + REDRAW_MILLISECONDS;
    const size = statSync(name, { throwIfNoEntry: false })?.size;
    const done = size ? `${Math.floor((100 * bytes) / size)}%` : `${Math.floor(bytes / 1e6)} MB`;
    showsProgress = true;
    write(`\r\x1b[KReading ${printable(name).slice(-Math.max(process.stderr.columns - 24, 8))} ${done}`);
  };
}
