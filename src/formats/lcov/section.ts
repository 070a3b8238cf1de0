import { BranchCollector, ROW_SIZE } from '../../coverage/branches.ts';
import { listFunctions } from '../../coverage/function-table.ts';
import { functionsFrom } from '../../coverage/functions.ts';
import { LineCollector } from '../../coverage/lines.ts';
import { addCounts, type FileCoverage, type FunctionCount, type Measure, type Tally } from '../../coverage/model.ts';
import { PackedFile } from '../../coverage/packed/file.ts';
import { ConditionRecords } from './conditions.ts';
import { PlainFunctions } from './plain-functions.ts';

export type LcovMeasure = Exclude<Measure, 'statements'>;

/** A section's own totals for a measure. One that it does not give is 0. */
interface Stated extends Tally {
  given: boolean;
}

const unstated = (): Stated => ({ hit: 0, found: 0, given: false });

/** The records between one `SF` and its `end_of_record`, in whatever order they come. */
export class Section {
  readonly lines = new LineCollector();
  readonly branches = new BranchCollector();
  readonly conditions = new ConditionRecords();
  private readonly plain = new PlainFunctions();
  private functions: FunctionCount[] = [];
  /** `FNDA` records that could not be paired on arrival. */
  private unpaired: { name: string; count: number }[] = [];
  private paired = 0;
  private groups = new Map<string, FunctionCount>();
  private readonly stated = { lines: unstated(), functions: unstated(), branches: unstated() };

  declareAscii(bytes: Buffer, from: number, to: number, line: number, endLine: number): void {
    if (this.isPlain() && this.plain.declare(bytes, from, to, line, endLine)) return;
    this.declareFunction(bytes.toString('latin1', from, to), line, endLine);
  }

  countAscii(bytes: Buffer, from: number, to: number, count: number): void {
    if (!this.plain.count(bytes, from, to, count)) this.countFunction(bytes.toString('latin1', from, to), count);
  }

  declareFunction(name: string, line: number, endLine: number): void {
    this.leavePlain();
    this.functions.push({ name, line, endLine: endLine < line ? 0 : endLine, rank: 0, count: 0 });
  }

  countFunction(name: string, count: number): void {
    this.leavePlain();
    const isNext = this.unpaired.length === 0 && this.functions[this.paired]?.name === name;
    if (isNext) this.functions[this.paired++].count = count;
    else this.unpaired.push({ name, count });
  }

  placeGroup(index: string, line: number, endLine: number): void {
    // A repeated index starts another function.
    if (this.groups.get(index)?.line) this.closeGroup(index);
    Object.assign(this.group(index), { line, endLine: endLine < line ? 0 : endLine });
  }

  /** Aliases are one function, which goes by the shortest of their names. */
  addAlias(index: string, name: string, count: number): void {
    const group = this.group(index);
    if (!group.name || name.length < group.name.length) group.name = name;
    group.count = addCounts(group.count, count);
  }

  state(measure: LcovMeasure, part: keyof Tally, value: number): void {
    if (measure === 'conditions') {
      this.conditions.state(part, value);
      return;
    }
    const { lines, functions, branches } = this.stated;
    const stated = measure === 'lines' ? lines : measure === 'functions' ? functions : branches;
    if (part === 'hit') stated.hit = value;
    else stated.found = value;
    stated.given = true;
  }

  /** Ends the section and makes ready for the next. */
  take(path: string, quirk: (text: string) => void): PackedFile {
    if (this.groups.size > 0) for (const index of this.groups.keys()) this.closeGroup(index);
    if (this.unpaired.length > 0) this.pairByName();
    const lines = this.lines.take();
    const branches = this.branches.take();
    const declared = this.plain.declared + this.functions.length;
    const functions = this.functions.length === 0 ? this.plain.take() : functionsFrom(this.functions);
    const { stated } = this;
    const records = {
      lines,
      branches: branches.rows.length > 0 || stated.branches.given ? branches : undefined,
      functions: declared > 0 || stated.functions.given ? functions : undefined,
    };
    const file = new PackedFile(path, records);
    this.conditions.moveTo(file);
    takeStated(file, 'lines', stated.lines, lines.numbers.length, quirk);
    takeStated(file, 'functions', stated.functions, declared, quirk);
    takeStated(file, 'branches', stated.branches, branches.rows.length / ROW_SIZE, quirk);
    if (this.functions.length > 0) this.functions = [];
    if (this.unpaired.length > 0) this.unpaired = [];
    this.paired = 0;
    return file;
  }

  private isPlain(): boolean {
    return this.functions.length === 0 && this.unpaired.length === 0 && this.groups.size === 0;
  }

  private leavePlain(): void {
    if (this.plain.declared === 0) return;
    this.paired = this.plain.counted;
    const { rows, names } = this.plain.take();
    this.functions = listFunctions({ rows, names: names.toString() });
  }

  private group(index: string): FunctionCount {
    this.leavePlain();
    const group = this.groups.get(index) ?? { name: '', line: 0, endLine: 0, rank: 0, count: 0 };
    this.groups.set(index, group);
    return group;
  }

  private closeGroup(index: string): void {
    const group = this.group(index);
    this.functions.push({ ...group, name: group.name || `(function ${index})` });
    this.groups.delete(index);
  }

  /** Namesakes take their counts in order. A count without a function makes one, at an unknown line. */
  private pairByName(): void {
    const namesakes = new Map<string, { all: FunctionCount[]; next: number }>();
    this.functions.forEach((fn, i) => {
      const entry = namesakes.get(fn.name) ?? { all: [], next: 0 };
      namesakes.set(fn.name, entry);
      entry.all.push(fn);
      if (i < this.paired) entry.next++;
    });
    for (const { name, count } of this.unpaired) {
      const entry = namesakes.get(name);
      const fn = entry?.all[entry.next++ % entry.all.length];
      if (fn) fn.count = addCounts(fn.count, count);
      else this.functions.push({ name, line: 0, endLine: 0, rank: 0, count });
    }
  }
}

/**
 * Totals count only where there are no records, as in lcov, since some producers count them in another way. Clears
 * `stated` for the next section.
 */
function takeStated(
  file: FileCoverage,
  measure: Measure,
  stated: Stated,
  records: number,
  quirk: (text: string) => void,
): void {
  const { hit, found } = stated;
  if (records > 0 && found > records && hit < found)
    quirk(`a section's total has more ${measure} than its records, and those without a record are not counted`);
  if (records === 0 && found > 0) file.stated = { ...file.stated, [measure]: { hit: Math.min(hit, found), found } };
  stated.hit = stated.found = 0;
  stated.given = false;
}
