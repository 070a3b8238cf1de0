/**
 * Reads a file's coverage from a packed record, of about five bytes for each line, arm and function. Touching fresh
 * memory and collecting garbage are most of what a large input costs, so a part is unpacked only while it is in use.
 * The HTML report carries such records, so this runs in browsers too.
 */
import { listFunctions } from '../function-table.ts';
import type { Branches, Detail, FileCoverage, FunctionCount, Lines, Measure, Tally } from '../model.ts';
import { type Slab, Unpacker } from './packing.ts';
import { BRANCHES, DETAIL, FUNCTIONS, LINES, type Part } from './parts.ts';

/** A record starts with an entry for each part, and then the parts follow in the same order. */
export const OF_LINES = 0;
export const OF_BRANCHES = 16;
export const OF_FUNCTIONS = 32;
export const OF_DETAIL = 48;
export const HEADER_BYTES = 64;

/** An entry has four 32-bit fields. The last two are offsets in the record. */
export const FOUND = 0;
export const HIT = 4;
export const SHAPE_END = 8;
export const COUNTS_END = 12;
const ENTRY_BYTES = 16;
export const NOT_RECORDED = -1;

/** Enough for a file to be compared with its baseline. */
const KEPT_UNPACKED = 2;
const lastUnpacked: PackedView[] = [];

type Unpacked = { -readonly [Key in 'lines' | 'branches' | 'functions' | 'detail']: FileCoverage[Key] | undefined };

export class PackedView implements FileCoverage {
  path: string;
  protected slab: Slab;
  protected start: number;
  protected unpacked: Unpacked | undefined;

  constructor(path: string, slab: Slab, start: number) {
    this.path = path;
    this.slab = slab;
    this.start = start;
  }

  get lines(): Lines {
    const known = this.known();
    known.lines ??= this.unpack(OF_LINES, LINES);
    return known.lines;
  }

  get branches(): Branches | undefined {
    const known = this.known();
    if (this.has('branches')) known.branches ??= this.unpack(OF_BRANCHES, BRANCHES);
    return known.branches;
  }

  get functions(): FunctionCount[] | undefined {
    const known = this.known();
    if (this.has('functions')) known.functions ??= listFunctions(this.unpack(OF_FUNCTIONS, FUNCTIONS));
    return known.functions;
  }

  get detail(): Detail | undefined {
    const known = this.known();
    if (this.has('statements')) known.detail ??= this.unpack(OF_DETAIL, DETAIL);
    return known.detail;
  }

  has(measure: Measure): boolean {
    return this.field(entryOf(measure) + FOUND) !== NOT_RECORDED;
  }

  countRecords(measure: Measure): Tally | undefined {
    const entry = entryOf(measure);
    return this.has(measure) ? { hit: this.field(entry + HIT), found: this.field(entry + FOUND) } : undefined;
  }

  /** The record, which means the same wherever it is copied to. */
  bytes(): Uint8Array {
    return this.slab.bytes.subarray(this.start, this.offset(OF_DETAIL + COUNTS_END));
  }

  private unpack<T, Made extends T>(entry: number, part: Part<T, Made>): Made {
    const shape = new Unpacker(this.slab, this.shapeStart(entry));
    return part.unpack(this.field(entry + FOUND), shape, new Unpacker(this.slab, this.offset(entry + SHAPE_END)));
  }

  private known(): Unpacked {
    if (this.unpacked) return this.unpacked;
    const oldest = lastUnpacked.length === KEPT_UNPACKED && lastUnpacked.shift();
    if (oldest) oldest.unpacked = undefined;
    lastUnpacked.push(this);
    this.unpacked = { lines: undefined, branches: undefined, functions: undefined, detail: undefined };
    return this.unpacked;
  }

  protected field(place: number): number {
    return this.slab.view.getInt32(this.start + place, true);
  }

  protected offset(place: number): number {
    return this.start + this.field(place);
  }

  protected shapeStart(entry: number): number {
    return entry === OF_LINES ? this.start + HEADER_BYTES : this.offset(entry - ENTRY_BYTES + COUNTS_END);
  }
}

function entryOf(measure: Measure): number {
  if (measure === 'lines') return OF_LINES;
  return measure === 'branches' ? OF_BRANCHES : measure === 'functions' ? OF_FUNCTIONS : OF_DETAIL;
}
