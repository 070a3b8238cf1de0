/**
 * The one log of a run: a file in its folder, to which every measured thread appends lines of JSON. It says what was
 * seen and what was done, and the collecting process sets the two against each other.
 */
import { existsSync, writeAll } from '../basics/disk.ts';
import { appendLine, readLines } from '../basics/json-lines.ts';
import type { ToolEvent } from './duties.ts';
import type { Problem } from './problem.ts';

export const LOG_NAME = 'log';

/** What became of a project file. One that is `expected`, and then neither gets counters nor is `excused`, is lost. */
export interface FileEvent {
  event: 'expected' | 'excused' | 'lost' | 'generated';
  file: string;
  why?: string;
}

/** A thread has started measuring. It is logged for `--verbose` alone. */
export interface ThreadEvent {
  event: 'thread';
  pid: number;
  /** As in `Node.js 24.1.0`. */
  runtime: string;
  /** The script and its arguments. */
  words: string[];
}

/** A file got its counters in a process. It is logged for `--verbose` alone. */
export interface InstrumentedEvent {
  event: 'instrumented';
  pid: number;
  source: string;
  /** The compiler whose output got them, if they did not go into the file's own text. */
  after?: string;
}

export type LogEntry =
  | ({ event: 'problem' } & Problem)
  /** dascov could not parse a file. It ran unmeasured if Node.js can parse it, and else did not run at all. */
  | { event: 'unparsed'; file: string; text: string }
  | FileEvent
  | ToolEvent
  | ThreadEvent
  | InstrumentedEvent;

export function log(folder: string, entry: LogEntry): void {
  const isWritten = appendLine(folder, LOG_NAME, entry);
  // Without the folder the run is over, and this is a process that outlived it.
  if (!isWritten && 'text' in entry && existsSync(folder)) writeAll(2, Buffer.from(`dascov: ${entry.text}\n`));
}

export function logProblem(folder: string, problem: Problem): void {
  log(folder, { event: 'problem', ...problem });
}

/** A line that cannot be read becomes a problem itself, as it may have told of one. */
export function readLog(folder: string): LogEntry[] {
  return readLines<LogEntry>(folder, LOG_NAME, (line) => ({
    event: 'problem',
    kind: 'damaged',
    text: `a message from the measured program was cut short: ${line.slice(0, 200)}`,
  }));
}
