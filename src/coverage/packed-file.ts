/**
 * Holds the files of tracefiles in about five bytes a record. Touching fresh memory and collecting garbage are
 * most of what a large input costs, so a file is unpacked only for as long as it is being looked at.
 */
import { addTaken } from './branches.ts';
import { type FunctionTable, listFunctions, tableOf } from './function-table.ts';
import { type ConflictListener, MERGED } from './merge.ts';
import type { Branches, Detail, FileCoverage, FunctionCount, Lines, Measure, Tally } from './model.ts';
import { BRANCHES, DETAIL, FUNCTIONS, LINES, type Part } from './packed-parts.ts';
import { Packer, type Slab, Unpacker } from './packing.ts';

/** A record starts with an entry for each part, of four 32-bit fields. The last two are offsets in the record. */
const FOUND = 0;
const HIT = 4;
const SHAPE_END = 8;
const COUNTS_END = 12;
const ENTRY_BYTES = 16;
const OF_LINES = 0;
const OF_BRANCHES = 16;
const OF_FUNCTIONS = 32;
const OF_DETAIL = 48;
const HEADER_BYTES = 64;
const NOT_RECORDED = -1;

/** Sums take more bytes than counts. With this much more than it needs, a file seldom has to move. */
const SPARE_ROOM = 0.3;
/** Enough for a file to be compared with its baseline. */
const KEPT_UNPACKED = 2;

export interface Records extends Pick<FileCoverage, 'lines' | 'branches' | 'detail'> {
  functions?: FunctionCount[] | FunctionTable;
}

type Unpacked = { -readonly [Key in keyof Records]?: FileCoverage[Key] };

const packer = new Packer();
const lastUnpacked: PackedFile[] = [];

export class PackedFile implements FileCoverage {
  path: string;
  stated: FileCoverage['stated'];
  private slab: Slab;
  private start: number;
  private end: number;
  private unpacked: Unpacked | undefined;

  /** Nothing of `records` is kept, so their memory may be used again. */
  constructor(path: string, { lines, branches, functions, detail }: Records) {
    openRecord();
    packPart(OF_LINES, LINES, lines);
    packPart(OF_BRANCHES, BRANCHES, branches);
    packFunctions(functions);
    packPart(OF_DETAIL, DETAIL, detail);
    this.path = path;
    this.slab = packer.slab;
    this.start = packer.start;
    this.end = packer.at;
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

  /** Lets the next file have this one's memory, if it was the last to be made. It must not be used again. */
  discard(): void {
    packer.reclaim(this.slab, this.start, this.end);
  }

  /** Merges in place, so that memory does not grow with the number of shards. Discards `other`. */
  absorb(other: PackedFile, onConflict?: ConflictListener): void {
    openRecord();
    if (!this.packSums(OF_LINES, other)) packPart(OF_LINES, LINES, MERGED.lines(this, other, onConflict));
    if (!this.packSums(OF_BRANCHES, other)) packPart(OF_BRANCHES, BRANCHES, MERGED.branches(this, other));
    if (!this.packSums(OF_FUNCTIONS, other)) packFunctions(MERGED.functions(this, other));
    if (!this.packSums(OF_DETAIL, other)) packPart(OF_DETAIL, DETAIL, MERGED.detail(this, other));
    this.stated = MERGED.stated(this, other);
    this.unpacked = other.unpacked = undefined;

    if (packer.at - packer.start <= this.end - this.start) {
      packer.slab.bytes.copy(this.slab.bytes, this.start, packer.start, packer.at);
      packer.reclaim(packer.slab, packer.start, packer.at);
      other.discard();
    } else this.leaveRoom();
  }

  /** For the file that was made last, if others are likely to be merged into it. */
  expectMerges(): void {
    if (this.slab === packer.slab && this.start === packer.start && this.end === packer.at) this.leaveRoom();
  }

  /** Takes the open record for its own, with room to grow. */
  private leaveRoom(): void {
    packer.skip(Math.ceil((packer.at - packer.start) * SPARE_ROOM));
    this.slab = packer.slab;
    this.start = packer.start;
    this.end = packer.at;
  }

  /** Adds a part to the open record, if it has the same shape in both files. */
  private packSums(entry: number, other: PackedFile): boolean {
    const found = this.field(entry + FOUND);
    const [from, to] = [this.shapeStart(entry), this.offset(entry + SHAPE_END)];
    const [otherFrom, otherTo] = [other.shapeStart(entry), other.offset(entry + SHAPE_END)];
    const { bytes } = this.slab;
    if (found !== other.field(entry + FOUND) || bytes.compare(other.slab.bytes, otherFrom, otherTo, from, to) !== 0)
      return false;

    packer.copy(bytes, from, to);
    const shapeEnd = packer.at - packer.start;
    const [ours, theirs] = [new Unpacker(this.slab, to), new Unpacker(other.slab, otherTo)];
    let hit = 0;
    for (let i = 0, end = this.offset(entry + COUNTS_END); ours.at < end; i++) {
      const sum = addTaken(ours.number(), theirs.number());
      if (sum > 0 && i < found) hit++;
      packer.number(sum);
    }
    closeEntry(entry, found, hit, shapeEnd);
    return true;
  }

  private unpack<T>(entry: number, part: Part<T>): T {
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

  private field(place: number): number {
    return this.slab.view.getInt32(this.start + place, true);
  }

  private offset(place: number): number {
    return this.start + this.field(place);
  }

  private shapeStart(entry: number): number {
    return entry === OF_LINES ? this.start + HEADER_BYTES : this.offset(entry - ENTRY_BYTES + COUNTS_END);
  }
}

function entryOf(measure: Measure): number {
  if (measure === 'lines') return OF_LINES;
  return measure === 'branches' ? OF_BRANCHES : measure === 'functions' ? OF_FUNCTIONS : OF_DETAIL;
}

function openRecord(): void {
  packer.open();
  packer.skip(HEADER_BYTES);
}

function packPart<T>(entry: number, part: Part<T>, value: T | undefined): void {
  if (value) part.packShape(value, packer);
  const shapeEnd = packer.at - packer.start;
  if (value) closeEntry(entry, part.found(value), part.packCounts(value, packer), shapeEnd);
  else closeEntry(entry, NOT_RECORDED, 0, shapeEnd);
}

function packFunctions(functions: Records['functions']): void {
  packPart(OF_FUNCTIONS, FUNCTIONS, Array.isArray(functions) ? tableOf(functions) : functions);
}

function closeEntry(entry: number, found: number, hit: number, shapeEnd: number): void {
  const { slab, start, at } = packer;
  slab.view.setInt32(start + entry + FOUND, found, true);
  slab.view.setInt32(start + entry + HIT, hit, true);
  slab.view.setInt32(start + entry + SHAPE_END, shapeEnd, true);
  slab.view.setInt32(start + entry + COUNTS_END, at - start, true);
}

/** Like `addFile`, for a caller that owns `file` and all of `coverage`. Returns the file that `coverage` holds. */
export function absorbFile(
  coverage: Map<string, PackedFile>,
  file: PackedFile,
  onConflict?: ConflictListener,
): PackedFile {
  const known = coverage.get(file.path);
  if (known) known.absorb(file, onConflict);
  else coverage.set(file.path, file);
  return known ?? file;
}
