/** Works out, from a file's body, what each of its lines shows. */
import type { LineRange } from '../../../coverage/lines.ts';
import type { FileBody } from './body.ts';
import { missedStretches, notesOf } from './misses.ts';

export interface SourceLine {
  /** Absent for a line that cannot run. */
  count?: number;
  state?: 'missed' | 'partly' | 'hit';
  /** Columns that never ran. */
  stretches?: [start: number, end: number][];
  notes?: Set<string>;
  changed?: boolean;
  lost?: boolean;
}

/** By line number. Lines with nothing to show are absent. */
export function sourceLines(body: FileBody): Map<number, SourceLine> {
  const lines = new Map<number, SourceLine>();
  const at = (number: number): SourceLine => {
    const line = lines.get(number) ?? {};
    lines.set(number, line);
    return line;
  };
  const { numbers, counts } = body.coverage.lines;
  numbers.forEach((number, i) => {
    Object.assign(at(number), { count: counts[i], state: counts[i] > 0 ? 'hit' : 'missed' });
  });
  const length = body.texts?.length ?? 0;
  for (const [first, column, last, endColumn] of missedStretches(body.coverage)) {
    for (let number = first; number <= Math.min(last, length); number++) {
      const line = at(number);
      line.stretches ??= [];
      line.stretches.push([number === first ? column : 0, number === last ? endColumn : Infinity]);
      if (line.state === 'hit' || (number === first && !line.state)) line.state = 'partly';
    }
  }
  const onConditions = body.notes?.filter(([number]) => lines.get(number)?.state !== 'missed') ?? [];
  for (const [number, text] of [...notesOf(body.coverage), ...onConditions]) {
    const line = at(number);
    line.notes = (line.notes ?? new Set()).add(text);
    line.state = 'partly';
  }
  for (const number of body.changed ?? []) at(number).changed = true;
  for (const number of body.missedChanged ?? []) at(number).state = 'missed';
  for (const number of body.lost ?? []) at(number).lost = true;
  return lines;
}

/** The places to jump to. A miss runs on to the next line that ran, or to where the change starts or ends. */
export function missRanges(lines: Map<number, SourceLine>): LineRange[] {
  const ranges: LineRange[] = [];
  let previous: SourceLine | undefined;
  for (const [number, line] of [...lines].sort(([a], [b]) => a - b)) {
    if (!line.state) continue;
    const opensMiss = previous?.notes?.has('never called') || previous?.notes?.has('never true');
    const follows = previous?.state === 'missed' || (opensMiss && ranges.at(-1)?.[1] === number - 1);
    const continues = follows && line.state === 'missed' && line.changed === previous?.changed;
    if (continues) ranges[ranges.length - 1][1] = number;
    else if (line.state !== 'hit') ranges.push([number, number]);
    previous = line;
  }
  return ranges;
}
