import type { FileChange, LineMover } from './types.ts';

export function lineMover({ added, removed }: Pick<FileChange, 'added' | 'removed'>): LineMover {
  const additions = [...added.keys()];
  let removals = 0;
  let passed = 0;
  return (line) => {
    while (removed[removals] < line) removals++;
    if (removed[removals] === line) return undefined;
    while (additions[passed] <= line - removals + passed) passed++;
    return line - removals + passed;
  };
}
