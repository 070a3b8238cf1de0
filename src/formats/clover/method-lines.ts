/** PHPUnit writes one entry for a line, so a statement on a method's first line has only the method's. */
import type { Tally } from '../../coverage/model.ts';
import type { Method } from '../xml/records.ts';

/** The methods whose line holds a statement too. `stated` is the file's own tally of statements, which tells how many do. */
export function methodsWithStatement(
  methods: readonly Method[],
  statements: ReadonlyMap<number, number>,
  stated: Tally | undefined,
): Method[] {
  const open = methods.filter(({ line }) => !statements.has(line));
  const lines = [...statements.keys(), ...open.map(({ line }) => line)].sort((a, b) => a - b);
  const withBody = new Set(lines.filter((_, at) => statements.has(lines[at + 1])));
  if (!stated) return open.filter(({ line }) => !withBody.has(line));
  const likeliestFirst = open.toSorted((a, b) => Number(withBody.has(a.line)) - Number(withBody.has(b.line)));
  const lacking = Math.max(stated.found - statements.size, 0);
  const hit = Math.min(Math.max(stated.hit - [...statements.values()].filter(Boolean).length, 0), lacking);
  return [
    ...likeliestFirst.filter(({ count }) => count > 0).slice(0, hit),
    ...likeliestFirst.filter(({ count }) => count === 0).slice(0, lacking - hit),
  ];
}
