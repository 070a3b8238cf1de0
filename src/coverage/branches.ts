import { copyInto } from './lines.ts';
import { addCounts, type Branches, compareText } from './model.ts';
import { keep } from './slabs.ts';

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

/** Gathers arms in any order and adds up repeats. `take` empties it for the next file. */
export class BranchCollector {
  private rows = new Float64Array(64 * ROW_SIZE);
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
    if (at > 0 && compareRows(rows, at - ROW_SIZE, at) >= 0) this.ascending = false;
  }

  addArm({ line, block, arm, taken }: Arm): void {
    this.add(line, this.idOf(block), this.idOf(arm), taken);
  }

  take(): Branches {
    const rows = this.rows.subarray(0, this.size);
    const labels = this.labels.size > 0 ? sortLabels(rows, [...this.labels.keys()]) : NO_LABELS;
    const ordered = this.ascending && labels === NO_LABELS;
    this.size = 0;
    this.ascending = true;
    if (labels !== NO_LABELS) this.labels.clear();
    return { rows: keep(ordered ? rows : sortAndAddUp(rows)), labels };
  }

  private idOf(id: number | string): number {
    if (typeof id === 'number') return id;
    if (!this.labels.has(id)) this.labels.set(id, FIRST_LABEL + this.labels.size);
    return this.labels.get(id) ?? 0;
  }
}

const NO_LABELS: readonly string[] = [];

function compareRows(rows: Float64Array, a: number, b: number): number {
  return rows[a] - rows[b] || rows[a + 1] - rows[b + 1] || rows[a + 2] - rows[b + 2];
}

/** Sorts the labels and renumbers `rows` to match, so that the order of arrival leaves no trace. */
function sortLabels(rows: Float64Array, arrived: string[]): string[] {
  const labels = arrived.toSorted(compareText);
  const places = new Map(labels.map((label, i) => [label, i]));
  for (let at = 0; at < rows.length; at++) {
    if (at % ROW_SIZE === TAKEN || rows[at] < FIRST_LABEL) continue;
    rows[at] = FIRST_LABEL + (places.get(arrived[rows[at] - FIRST_LABEL]) ?? 0);
  }
  return labels;
}

function sortAndAddUp(rows: Float64Array): Float64Array {
  const order = Array.from({ length: rows.length / ROW_SIZE }, (_, i) => i * ROW_SIZE);
  order.sort((a, b) => compareRows(rows, a, b));
  const sorted = new Float64Array(rows.length);
  let size = 0;
  order.forEach((at, i) => {
    if (i > 0 && compareRows(rows, order[i - 1], at) === 0) {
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
  return branchesFrom([...armsOf(a), ...armsOf(b)]);
}

export function haveSameArms(a: Branches, b: Branches): boolean {
  if (a.rows.length !== b.rows.length || a.labels.length !== b.labels.length) return false;
  for (let at = 0; at < a.rows.length; at++) {
    if (at % ROW_SIZE !== TAKEN && a.rows[at] !== b.rows[at]) return false;
  }
  return a.labels.every((label, i) => label === b.labels[i]);
}
