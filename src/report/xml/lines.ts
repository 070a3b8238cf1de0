import { ROW_SIZE, TAKEN } from '../../coverage/branches.ts';
import type { FileCoverage } from '../../coverage/model.ts';

/** Joins a text for each line that can run. `taken` of its `arms` branch arms ran. */
export function joinLines(
  { lines: { numbers, counts }, branches }: FileCoverage,
  text: (line: number, count: number, taken: number, arms: number) => string,
): string {
  const rows = branches?.rows ?? [];
  let joined = '';
  for (let i = 0, at = 0; i < numbers.length; i++) {
    let taken = 0;
    let arms = 0;
    // Arms whose line is unknown stand on the first.
    for (; at < rows.length && (rows[at] || 1) <= numbers[i]; at += ROW_SIZE) {
      if ((rows[at] || 1) < numbers[i]) continue;
      arms++;
      if (rows[at + TAKEN] > 0) taken++;
    }
    joined += text(numbers[i], counts[i], taken, arms);
  }
  return joined;
}
