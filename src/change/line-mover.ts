import type { FileChange, LineMover } from './types.ts';

export function lineMover({ added, removed }: Pick<FileChange, 'added' | 'removed'>): LineMover {
  const [additions, removals] = [added.keys(), removed.keys()];
  const next = (lines: Iterator<number>): number => lines.next().value ?? Infinity;
  let addition = next(additions);
  let removal = next(removals);
  let shift = 0;
  return (line) => {
    for (; removal < line; removal = next(removals)) shift--;
    if (removal === line) return undefined;
    for (; addition <= line + shift; addition = next(additions)) shift++;
    return line + shift;
  };
}
