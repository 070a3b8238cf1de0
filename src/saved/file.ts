/**
 * A saved run as text, in version 1. docs/saved-runs.md describes each record.
 *
 *     dascov saved run 1
 *     run {"loaded":1,…}
 *     layout {"statements":[1,0,1,9],…}
 *     file {"path":"src/a.js",…}
 *     end 8c736521
 *
 * The last line has the CRC-32 of those above it without their line ends, so git and Windows may change these.
 */
import { InputError, listSome } from '../basics/messages.ts';
import { unmeasured } from '../problems/problem.ts';
import { demand, ShapeError } from './checks.ts';
import { numberOfCounts } from './counts.ts';
import {
  fileRecord,
  importedRecord,
  layoutRecord,
  localRecord,
  problemRecord,
  runnerRecord,
  runRecord,
} from './records.ts';
import { type RunFacts, type SavedLayout, type SavedRun, WHOLE_RUN } from './types.ts';

const { crc32 } = process.getBuiltinModule('node:zlib');

const VERSION = 1;
const HEADING = /^\s*dascov saved run (\d{1,9})\s/;

export function startsLikeSavedRun(head: string): boolean {
  return HEADING.test(head);
}

export function isNamedLikeSavedRun(path: string): boolean {
  return /\.dascov(?:\.gz)?$/i.test(path);
}

const lastLine = (checksum: number): string => `end ${checksum.toString(16).padStart(8, '0')}`;

function* recordsOf({ local, problems, runners, files, imported, ...facts }: SavedRun): Iterable<string> {
  const record = (name: string, value: object): string => `${name} ${JSON.stringify(value)}`;
  yield `dascov saved run ${VERSION}`;
  yield record('run', facts);
  if (local) yield record('local', local);
  for (const problem of problems) yield record('problem', problem);
  for (const runner of runners) yield record('runner', runner);
  let lastLayout: string | undefined;
  for (const { layout, ...file } of files) {
    const line = record('layout', layout);
    if (line !== lastLayout) yield line;
    lastLayout = line;
    yield record('file', file);
  }
  for (const text of imported) yield record('imported', { text });
}

export function* encodeRun(run: SavedRun): Iterable<string> {
  let checksum = 0;
  for (const line of recordsOf(run)) {
    checksum = crc32(line, checksum);
    yield `${line}\n`;
  }
  yield `${lastLine(checksum)}\n`;
}

/** By their lines. Layouts are most of a saved run, and its shards all have the same, so each is parsed once. */
export type KnownLayouts = Map<string, SavedLayout>;

export interface RunListener {
  layouts: KnownLayouts;
  onRun(run: SavedRun): void;
}

interface OpenRun {
  checksum: number;
  facts?: RunFacts;
  /** That of the files which follow. */
  layout?: SavedLayout;
  rest: Omit<SavedRun, keyof RunFacts>;
  /** The names of the records that a later version has added. */
  unknown: Set<string>;
}

/** Hands on a run only when all of it has been read and checked. Files that were joined hold several. */
export class RunDecoder {
  private readonly name: string;
  private readonly advice: string;
  private readonly listener: RunListener;
  private open: OpenRun | undefined;
  private lines = 0;
  private runs = 0;

  /** `advice` says how to get a sound file. */
  constructor(name: string, advice: string, listener: RunListener) {
    this.name = name;
    this.advice = advice;
    this.listener = listener;
  }

  /** Takes whole lines. */
  push(bytes: Buffer, start = 0, end = bytes.length): void {
    for (let at = start; at < end; ) {
      const newline = bytes.indexOf('\n', at);
      const stop = newline < 0 ? end : newline;
      this.lines++;
      const line = bytes.toString('utf8', at, stop).trim();
      if (line) this.take(line);
      at = stop + 1;
    }
  }

  end(): void {
    if (this.open || this.runs === 0) throw this.refusal('is cut short');
  }

  private take(line: string): void {
    const { open } = this;
    if (!open) this.open = this.start(line);
    else if (line.startsWith('end ')) this.finish(open, line);
    else {
      open.checksum = crc32(line, open.checksum);
      try {
        addRecord(open, line, this.listener.layouts);
      } catch (error) {
        if (!(error instanceof ShapeError || error instanceof SyntaxError)) throw error;
        throw this.refusal(`is damaged or cut short at line ${this.lines}`);
      }
    }
  }

  private start(line: string): OpenRun {
    const version = Number(HEADING.exec(`${line}\n`)?.[1]);
    if (version > VERSION)
      throw new InputError(`${this.name} is from a newer dascov (format ${version}). Upgrade dascov to read it`);
    if (version !== VERSION)
      throw this.refusal(
        this.runs > 0 ? 'has other text after its end' : 'is damaged, or does not start as a saved run',
      );
    const rest = { problems: [], runners: [], files: [], imported: [] };
    return { checksum: crc32(line), rest, unknown: new Set() };
  }

  private finish({ checksum, facts, rest, unknown }: OpenRun, line: string): void {
    if (line !== lastLine(checksum)) throw this.refusal('is damaged: its checksum is wrong');
    if (!facts) throw this.refusal('is damaged: it has no run record');
    if (unknown.size > 0) {
      const names = listSome([...unknown]);
      rest.problems.push(
        unmeasured(`a newer dascov saved records that this one cannot count (${names}). Upgrade dascov`),
      );
    }
    this.open = undefined;
    this.runs++;
    this.listener.onRun({ ...facts, ...rest });
  }

  private refusal(problem: string): InputError {
    return new InputError(`${this.name} ${problem}. ${this.advice}`);
  }
}

function addRecord(open: OpenRun, line: string, layouts: KnownLayouts): void {
  const { rest } = open;
  const name = /^[a-z-]{1,40}(?= \{)/.exec(line)?.[0];
  demand(name !== undefined);
  const value = (): unknown => JSON.parse(line.slice(name.length));
  switch (name) {
    case 'run':
      open.facts = runRecord(value());
      break;
    case 'local':
      rest.local = localRecord(value());
      break;
    case 'problem':
      rest.problems.push(problemRecord(value()));
      break;
    case 'runner':
      rest.runners.push(runnerRecord(value()));
      break;
    case 'layout':
      open.layout = layouts.get(line) ?? layoutRecord(value());
      layouts.set(line, open.layout);
      break;
    case 'file': {
      const { layout } = open;
      const file = fileRecord(value());
      demand(layout !== undefined && file.counts.length === numberOfCounts(layout));
      demand(file.owners.every((owner) => owner === WHOLE_RUN || owner in rest.runners));
      rest.files.push({ ...file, layout });
      break;
    }
    case 'imported':
      rest.imported.push(importedRecord(value()).text);
      break;
    default:
      open.unknown.add(name);
  }
}
