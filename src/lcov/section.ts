import { BranchCollector } from '../coverage/branches.ts';
import { functionsFrom } from '../coverage/functions.ts';
import { LineCollector } from '../coverage/lines.ts';
import {
  addCounts,
  type Branches,
  type FileCoverage,
  type FunctionCount,
  type Lines,
  type Measure,
  type Tally,
} from '../coverage/model.ts';
import { type KeptFunctions, listFunctions, PlainFunctions } from './plain-functions.ts';

/** A class, as the getter of an object literal would keep all that it reaches from dying young. */
class FileWithKeptFunctions implements FileCoverage {
  path: string;
  lines: Lines;
  branches: Branches | undefined;
  functionTally: Tally | undefined;
  #functions: FunctionCount[] | KeptFunctions;

  constructor(path: string, lines: Lines, branches: Branches | undefined, kept: KeptFunctions) {
    this.path = path;
    this.lines = lines;
    this.branches = branches;
    this.functionTally = { hit: kept.hit, found: kept.found };
    this.#functions = kept;
  }

  get functions(): FunctionCount[] {
    if (!Array.isArray(this.#functions)) this.#functions = listFunctions(this.#functions);
    return this.#functions;
  }
}

/** The records between one `SF` and its `end_of_record`, in whatever order they come. */
export class Section {
  readonly lines = new LineCollector();
  readonly branches = new BranchCollector();
  private readonly plain = new PlainFunctions();
  private functions: FunctionCount[] = [];
  /** `FNDA` records that could not be paired on arrival. */
  private unpaired: { name: string; count: number }[] = [];
  private paired = 0;
  private groups = new Map<string, FunctionCount>();
  private stated: Partial<Record<Measure, Tally>> = {};

  /** The next two take a name as ASCII bytes. They return false where the methods for any name are needed. */
  declarePlain(bytes: Buffer, from: number, to: number, line: number, endLine: number): boolean {
    return this.isPlain() && this.plain.declare(bytes, from, to, line, endLine);
  }

  countPlain(bytes: Buffer, from: number, to: number, count: number): boolean {
    return this.plain.count(bytes, from, to, count);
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

  state(measure: Measure, part: keyof Tally, value: number): void {
    this.stated[measure] ??= { hit: 0, found: 0 };
    this.stated[measure][part] = value;
  }

  /** Ends the section and makes ready for the next. */
  take(path: string): FileCoverage {
    for (const index of this.groups.keys()) this.closeGroup(index);
    if (this.unpaired.length > 0) this.pairByName();
    const lines = this.lines.take();
    const branches = this.branches.take();
    const { functions, stated } = this;
    const recorded = branches.rows.length > 0 || stated.branches ? branches : undefined;
    const file: FileCoverage =
      this.plain.declared > 0
        ? new FileWithKeptFunctions(path, lines, recorded, this.plain.take())
        : {
            path,
            lines,
            functions: functions.length > 0 || stated.functions ? functionsFrom(functions) : undefined,
            branches: recorded,
          };
    if (lines.numbers.length === 0) keepStated(file, 'lines', stated.lines);
    if (functions.length === 0 && !file.functionTally) keepStated(file, 'functions', stated.functions);
    if (branches.rows.length === 0) keepStated(file, 'branches', stated.branches);
    this.functions = [];
    this.unpaired.length = 0;
    this.paired = 0;
    this.stated = {};
    return file;
  }

  private isPlain(): boolean {
    return this.functions.length === 0 && this.unpaired.length === 0 && this.groups.size === 0;
  }

  private leavePlain(): void {
    if (this.plain.declared === 0) return;
    this.paired = this.plain.counted;
    this.functions = listFunctions(this.plain.take());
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

function keepStated(file: FileCoverage, measure: Measure, tally: Tally | undefined): void {
  if (!tally?.found) return;
  file.stated = { ...file.stated, [measure]: { hit: Math.min(tally.hit, tally.found), found: tally.found } };
}
