import { copyInto, FEW_RECORDS } from './lines.ts';
import { addCounts, type Branches, compareText } from './model.ts';
import { Prefixes } from './prefixes.ts';

/** The count of an arm whose condition was never evaluated: LCOV's `-`. */
export const NOT_EVALUATED = -1;

/** An id from here up stands for `labels[id - FIRST_LABEL]`, so that ids sort as plain numbers. */
export const FIRST_LABEL = 2 ** 40;

export const ROW_SIZE = 4;
export const TAKEN = 3;

export interface Arm {
  line: number;
  block: number | string;
  arm: number | string;
  taken: number;
}

/** Gathers arms in any order and adds up repeats. What `take` returns is good until the next is added. */
export class BranchCollector {
  private rows = new Float64Array(64 * ROW_SIZE);
  private readonly taken = new Prefixes<Float64Array>();
  private size = 0;
  private ascending = true;
  private labels = new Map<string, number>();

  add(line: number, block: number, arm: number, taken: number): void {
    const at = this.size;
    if (at === this.rows.length) this.rows = copyInto(new Float64Array(at * 2), this.rows);
    const { rows } = this;
    rows[at] = line;
    rows[at + 1] = block;
    rows[at + 2] = arm;
    rows[at + TAKEN] = taken;
    this.size += ROW_SIZE;
    if (at > 0 && compareRows(rows, at - ROW_SIZE, rows, at) >= 0) this.ascending = false;
  }

  addArm({ line, block, arm, taken }: Arm): void {
    this.add(line, this.idOf(block), this.idOf(arm), taken);
  }

  take(): Branches {
    const rows = this.taken.of(this.rows, this.size);
    const labels = this.labels.size > 0 ? sortLabels(rows, this.labels) : NO_LABELS;
    const ordered = this.ascending && labels === NO_LABELS;
    this.size = 0;
    this.ascending = true;
    if (labels !== NO_LABELS) this.labels.clear();
    if (ordered) return { rows, labels };
    const isFew = rows.length <= FEW_RECORDS * ROW_SIZE;
    return { rows: isFew ? this.taken.of(this.rows, sortInPlace(rows)) : sortAndAddUp(rows), labels };
  }

  private idOf(id: number | string): number {
    if (typeof id === 'number') return id;
    const known = this.labels.get(id);
    if (known === undefined) this.labels.set(id, this.labels.size);
    return FIRST_LABEL + (known ?? this.labels.size - 1);
  }
}

export const NO_LABELS: readonly string[] = [];

function compareRows(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] - b[j] || a[i + 1] - b[j + 1] || a[i + 2] - b[j + 2];
}

/** Sorts the labels and renumbers `rows` to match, so that the order of arrival leaves no trace. */
function sortLabels(rows: Float64Array, arrived: Map<string, number>): string[] {
  const labels = [...arrived.keys()].sort(compareText);
  const places = new Array<number>(labels.length);
  for (let i = 0; i < labels.length; i++) places[arrived.get(labels[i]) ?? 0] = i;
  for (let at = 0; at < rows.length; at++) {
    if (at % ROW_SIZE === TAKEN || rows[at] < FIRST_LABEL) continue;
    rows[at] = FIRST_LABEL + places[rows[at] - FIRST_LABEL];
  }
  return labels;
}

/** Adds up repeats too. Returns how much of `rows` is left in use. */
function sortInPlace(rows: Float64Array): number {
  let size = 0;
  for (let from = 0; from < rows.length; from += ROW_SIZE) {
    let at = size;
    while (at > 0 && compareRows(rows, at - ROW_SIZE, rows, from) > 0) at -= ROW_SIZE;
    if (at > 0 && compareRows(rows, at - ROW_SIZE, rows, from) === 0) {
      rows[at - 1] = addTaken(rows[at - 1], rows[from + TAKEN]);
      continue;
    }
    for (let field = 0; field < ROW_SIZE; field++) {
      const value = rows[from + field];
      for (let to = size + field; to > at + field; to -= ROW_SIZE) rows[to] = rows[to - ROW_SIZE];
      rows[at + field] = value;
    }
    size += ROW_SIZE;
  }
  return size;
}

function sortAndAddUp(rows: Float64Array): Float64Array {
  const order: number[] = [];
  for (let at = 0; at < rows.length; at += ROW_SIZE) order.push(at);
  order.sort((a, b) => compareRows(rows, a, rows, b));
  const sorted = new Float64Array(rows.length);
  let size = 0;
  order.forEach((at, i) => {
    if (i > 0 && compareRows(rows, order[i - 1], rows, at) === 0) {
      sorted[size - 1] = addTaken(sorted[size - 1], rows[at + TAKEN]);
    } else {
      for (let field = 0; field < ROW_SIZE; field++) sorted[size++] = rows[at + field];
    }
  });
  return sorted.subarray(0, size);
}

export function addTaken(a: number, b: number): number {
  return a === NOT_EVALUATED ? b : b === NOT_EVALUATED ? a : addCounts(a, b);
}

function armsOf(branches: Branches | undefined): Arm[] {
  const arms: Arm[] = [];
  if (!branches) return arms;
  const { rows, labels } = branches;
  const id = (value: number): number | string => (value < FIRST_LABEL ? value : labels[value - FIRST_LABEL]);
  for (let at = 0; at < rows.length; at += ROW_SIZE) {
    arms.push({ line: rows[at], block: id(rows[at + 1]), arm: id(rows[at + 2]), taken: rows[at + TAKEN] });
  }
  return arms;
}

/** Arms by line, the lines ascending. */
export function armsByLine(branches: Branches | undefined): Map<number, Arm[]> {
  const byLine = new Map<number, Arm[]>();
  for (const arm of armsOf(branches)) {
    const arms = byLine.get(arm.line);
    if (arms) arms.push(arm);
    else byLine.set(arm.line, [arm]);
  }
  return byLine;
}

export function branchesFrom(arms: Iterable<Arm>): Branches {
  const collector = new BranchCollector();
  for (const arm of arms) collector.addArm(arm);
  return collector.take();
}

export function mergeBranches(a: Branches, b: Branches): Branches {
  if (a.labels.length + b.labels.length > 0) return branchesFrom([...armsOf(a), ...armsOf(b)]);
  const rows = new Float64Array(a.rows.length + b.rows.length);
  let size = 0;
  for (let i = 0, j = 0; i < a.rows.length || j < b.rows.length; size += ROW_SIZE) {
    const order = i === a.rows.length ? 1 : j === b.rows.length ? -1 : compareRows(a.rows, i, b.rows, j);
    for (let field = 0; field < ROW_SIZE; field++)
      rows[size + field] = order <= 0 ? a.rows[i + field] : b.rows[j + field];
    if (order === 0) rows[size + TAKEN] = addTaken(a.rows[i + TAKEN], b.rows[j + TAKEN]);
    if (order <= 0) i += ROW_SIZE;
    if (order >= 0) j += ROW_SIZE;
  }
  return { rows: rows.subarray(0, size), labels: NO_LABELS };
}
