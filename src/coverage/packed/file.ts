/** Makes packed records, and merges them. */
import { addTaken } from '../branches.ts';
import { type FunctionTable, tableOf } from '../function-table.ts';
import { type ConflictListener, MERGED } from '../merge.ts';
import type { FileCoverage, FunctionCount } from '../model.ts';
import { areSameBytes, copyBytes, Packer, type Slab, Unpacker } from './packing.ts';
import { BRANCHES, DETAIL, FUNCTIONS, LINES, type Part } from './parts.ts';
import {
  COUNTS_END,
  FOUND,
  HEADER_BYTES,
  HIT,
  NOT_RECORDED,
  OF_BRANCHES,
  OF_DETAIL,
  OF_FUNCTIONS,
  OF_LINES,
  PackedView,
  SHAPE_END,
} from './view.ts';

/** Sums take more bytes than counts. With this much more than it needs, a file seldom has to move. */
const SPARE_ROOM = 0.3;

export interface Records extends Pick<FileCoverage, 'lines' | 'branches' | 'detail'> {
  functions?: FunctionCount[] | FunctionTable;
}

const packer = new Packer();

export class PackedFile extends PackedView {
  stated: FileCoverage['stated'];
  declare conditions: FileCoverage['conditions'];
  /** For the loader: a bit for each measure that an input with this file has recorded for any of its files. */
  credited = 0;
  /** Where its room in the slab ends. */
  private end: number;

  /** Nothing of `records` is kept, so their memory may be used again. */
  constructor(path: string, { lines, branches, functions, detail }: Records) {
    openRecord();
    packPart(OF_LINES, LINES, lines);
    packPart(OF_BRANCHES, BRANCHES, branches);
    packFunctions(functions);
    packPart(OF_DETAIL, DETAIL, detail);
    super(path, packer.slab, packer.start);
    this.end = packer.at;
  }

  /** Lets the next file have this one's memory, if it was the last to be made. It must not be used again. */
  discard(): void {
    packer.reclaim(this.slab, this.start, this.end);
  }

  size(): number {
    return this.field(OF_DETAIL + COUNTS_END);
  }

  /** Moves to memory of the caller's, until `bringBack`. */
  moveTo(slab: Slab, start: number): void {
    const bytes = this.bytes();
    slab.bytes.set(bytes, start);
    this.discard();
    this.slab = slab;
    this.start = start;
    this.end = start + bytes.length;
  }

  /** Makes it the file that was made last. */
  bringBack(): void {
    packer.open();
    packer.skip(this.size());
    this.moveTo(packer.slab, packer.start);
  }

  /** Merges in place, so that memory does not grow with the number of shards. Discards `other`. `alike` is what `hasShapeOf` said. */
  absorb(other: PackedFile, onConflict?: ConflictListener, alike = false): void {
    openRecord();
    if (!this.packSums(OF_LINES, other)) packPart(OF_LINES, LINES, MERGED.lines(this, other, onConflict));
    if (!this.packSums(OF_BRANCHES, other, alike)) packPart(OF_BRANCHES, BRANCHES, MERGED.branches(this, other));
    if (!this.packSums(OF_FUNCTIONS, other, alike)) packFunctions(MERGED.functions(this, other));
    if (!this.packSums(OF_DETAIL, other, alike)) packPart(OF_DETAIL, DETAIL, MERGED.detail(this, other));
    this.stated = MERGED.stated(this, other);
    if (other.conditions) this.conditions = MERGED.conditions(this, other);
    this.unpacked = other.unpacked = undefined;

    if (packer.at - packer.start <= this.end - this.start) {
      copyBytes(packer.slab, packer.start, this.slab, this.start, packer.at - packer.start);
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

  /** Whether both list the same branches, functions and statements. */
  hasShapeOf(other: PackedFile): boolean {
    return this.isAlike(OF_BRANCHES, other) && this.isAlike(OF_FUNCTIONS, other) && this.isAlike(OF_DETAIL, other);
  }

  private isAlike(entry: number, other: PackedFile): boolean {
    const from = this.shapeStart(entry);
    const otherFrom = other.shapeStart(entry);
    const size = this.offset(entry + SHAPE_END) - from;
    return (
      this.field(entry + FOUND) === other.field(entry + FOUND) &&
      size === other.offset(entry + SHAPE_END) - otherFrom &&
      areSameBytes(this.slab, from, other.slab, otherFrom, size)
    );
  }

  /** Adds a part to the open record, if it has the same shape in both files. */
  private packSums(entry: number, other: PackedFile, alike = false): boolean {
    if (!alike && !this.isAlike(entry, other)) return false;
    const found = this.field(entry + FOUND);
    const [from, to] = [this.shapeStart(entry), this.offset(entry + SHAPE_END)];
    const otherTo = other.offset(entry + SHAPE_END);

    packer.skip(to - from);
    copyBytes(this.slab, from, packer.slab, packer.at - (to - from), to - from);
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
