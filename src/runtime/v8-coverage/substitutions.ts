/** What ran in each file's place. The threads of a process share it, as one may prepare code for another, or outlive it. */
import { appendLine, readLines } from '../../basics/json-lines.ts';
import { codeThatRan } from '../columns/ran-code.ts';

export interface Substitution {
  file: string;
  code: string;
  /** What would have run. It is not known of a file that loaded before anything showed that V8's coverage is on. */
  source?: string;
}

/** A file can run as several scripts, such as an ES module, CommonJS and a mock. */
export type Substitutions = (file: string) => Substitution[];

export function storeSubstitution(runFolder: string, substitution: Substitution): void {
  appendLine(runFolder, `${process.pid}.substitutions`, substitution);
}

export function substitutionsOf(runFolder: string, pid: number): Substitutions {
  const byFile = new Map<string, Substitution[]>();
  for (const each of readLines<Substitution | undefined>(runFolder, `${pid}.substitutions`, () => undefined))
    if (each) byFile.set(each.file, [...(byFile.get(each.file) ?? []), each]);
  return (file) => {
    const stored = byFile.get(file);
    const code = stored || pid !== process.pid ? undefined : codeThatRan(runFolder, file);
    return stored ?? (code === undefined ? [] : [{ file, code }]);
  };
}
