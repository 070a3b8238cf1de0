/** Reads istanbul's JSON: the coverage-final.json of Jest, Vitest, nyc and c8, and nyc's raw data. */

import { InputError } from '../../basics/messages.ts';
import { fileFromDetail } from '../../coverage/detail.ts';
import { type Detail, MAX_COUNT, type Span } from '../../coverage/model.ts';
import { PackedFile } from '../../coverage/packed/file.ts';
import { EmptyInputError, IdleProcessError, IS_EMPTY } from '../identify.ts';
import { MAX_LINE_NUMBER } from '../numbers.ts';
import { JsonMembers } from './json-members.ts';
import { isOfNycProcess } from './raw-files.ts';
import { followSourceMap } from './source-maps.ts';

type Json = Record<string, unknown>;

/** Stands for the end of the line, which source-map tools write as a null column. */
const LAST_COLUMN = 2 ** 27;

class Malformed extends Error {}

export class IstanbulReader {
  readonly members: JsonMembers;
  /** How many entries looked like a file's coverage. */
  files = 0;
  /** A message for each entry that could not be read. */
  readonly damage: string[] = [];
  readonly warnings: string[] = [];
  private readonly name: string;
  private readonly keys = new Set<string>();
  private readonly onFile: (file: PackedFile) => void;
  /** Entries of compiled files that wait for `followSourceMaps`. */
  private readonly compiled: [path: string, data: Json][] = [];

  constructor(name: string, onFile: (file: PackedFile) => void) {
    this.name = name;
    this.onFile = onFile;
    this.members = new JsonMembers(name, (key, value) => {
      this.keys.add(key);
      // `jest --json` keeps the same map under a key, among others that are no files.
      if (key === 'coverageMap' && isObject(value)) {
        this.damage.length = 0;
        for (const entry of Object.entries(value)) this.read(...entry);
      } else if (!this.keys.has('coverageMap')) this.read(key, value);
    });
  }

  private read(key: string, entry: unknown): void {
    try {
      const data = object(isObject(entry) && isObject(entry.data) ? entry.data : entry, 'its entry');
      if ('statementMap' in data) this.files++;
      const path = typeof data.path === 'string' && data.path ? data.path : key;
      const detail = detailOf(data);
      const isBare = detail.statements.length + detail.functions.length + detail.branches.length === 0;
      if (!data.inputSourceMap) this.onFile(new PackedFile(path, fileFromDetail(path, detail)));
      else if (!isBare) this.compiled.push([path, data]);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      this.damage.push(`${this.name}: ${key} is left out: ${error.message}`);
    }
  }

  /** Hands on the sources of the compiled files that have been read so far. */
  async followSourceMaps(): Promise<void> {
    for (const [path, data] of this.compiled.splice(0)) {
      const sources = await followSourceMap(path, data);
      if (sources === 'unreadable') this.damage.push(`${this.name}: ${path} is left out: its source map is damaged`);
      else if (sources === 'unmapped') this.warnings.push(`${path} is left out: its source map leads to no source`);
      else for (const source of sources) this.read(...source);
    }
  }

  /** The error for JSON that had no file. */
  refusal(): InputError {
    const Empty = isOfNycProcess(this.name) ? IdleProcessError : EmptyInputError;
    if (this.keys.size === 0) return new Empty(`${this.name} ${IS_EMPTY}`);
    return new InputError(`${this.name} ${this.describe()}`);
  }

  private describe(): string {
    if (this.keys.has('total'))
      return "is istanbul's json-summary, which has totals only. Pass coverage-final.json or lcov.info";
    if (this.keys.has('result')) return "is V8's raw coverage. Turn it into LCOV with `c8 report -r lcovonly`";
    return "is JSON, but not istanbul's coverage-final.json";
  }
}

function detailOf(data: Json): Detail {
  const paired = <T>(mapKey: string, countsKey: string, make: (item: Json, counts: unknown, id: string) => T): T[] => {
    const counts = object(data[countsKey], `"${countsKey}"`);
    const items = object(data[mapKey], `"${mapKey}"`);
    return Object.keys(items).map((id) => make(object(items[id], mapKey), counts[id], id));
  };
  return {
    statements: paired('statementMap', 's', (location, hits) => ({ span: span(location), count: count(hits) })),
    functions: paired('fnMap', 'f', (fn, hits, id) => ({
      name: typeof fn.name === 'string' && fn.name.trim() ? fn.name.trim() : `(anonymous_${id})`,
      declaration: optionalSpan(fn.decl) ?? span(fn.loc),
      body: optionalSpan(fn.loc) ?? span(fn.decl),
      count: count(hits),
    })),
    branches: paired('branchMap', 'b', (branch, hits, id) => {
      if (!Array.isArray(hits)) throw new Malformed(`b.${id} is not a list`);
      const locations: unknown[] = Array.isArray(branch.locations) ? branch.locations : [];
      return {
        kind: String(branch.type),
        span: optionalSpan(branch.loc) ?? span(locations[0]),
        block: /^\d{1,9}$/.test(id) ? Number(id) : 0,
        arms: hits.map((taken, i) => ({ span: optionalSpan(locations[i]), count: count(taken) })),
      };
    }),
  };
}

function isObject(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function object(value: unknown, what: string): Json {
  if (!isObject(value)) throw new Malformed(`${what} is missing or not an object`);
  return value;
}

function count(value: unknown): number {
  if (typeof value !== 'number') throw new Malformed('a count is missing or not a number');
  return Math.min(Math.max(Math.ceil(value), 0), MAX_COUNT);
}

function whole(value: unknown, least: number): number | undefined {
  return typeof value === 'number' && Number.isInteger(value) && value >= least && value <= MAX_LINE_NUMBER
    ? value
    : undefined;
}

function optionalSpan(location: unknown): Span | null {
  if (!isObject(location) || !isObject(location.start)) return null;
  const { start } = location;
  const end = isObject(location.end) ? location.end : start;
  const line = whole(start.line, 1);
  if (line === undefined) return null;
  return [line, whole(start.column, 0) ?? 0, whole(end.line, line) ?? line, whole(end.column, 0) ?? LAST_COLUMN];
}

function span(location: unknown): Span {
  const found = optionalSpan(location);
  if (!found) throw new Malformed('a location has no start line');
  return found;
}
