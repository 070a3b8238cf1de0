/**
 * Picks the functions that the overview lists for each folder. Exact rows may need the source parsed, so in a large
 * project only the files at the top of the whole list get them, and the rest keep rough ones.
 */
import { type FunctionRow, functionRows, roughFunctionRows } from '../../coverage/function-rows.ts';
import type { FileCoverage } from '../../coverage/model.ts';
import { tallyOf } from '../../coverage/totals.ts';
import type { RenderOptions } from '../report.ts';
import { FUNCTIONS_SHOWN, type FunctionEntry } from './data.ts';

/** Of the files that have a missed line. */
const LINES_IN_A_SMALL_PROJECT = 10_000;
const MOST_FILES_REFINED = 30;

const missedOf = ({ lines }: FunctionEntry): number => lines[1] - lines[0];
const worstFirst = (a: FunctionEntry, b: FunctionEntry): number =>
  missedOf(b) - missedOf(a) || a.file - b.file || a.line - b.line;

/** The worst first. What a folder shows is among the worst of its own files and of each folder below. */
export function worstFunctions(files: FileCoverage[], { outlineOf }: RenderOptions): FunctionEntry[] {
  const folders = new Map<string, number[]>();
  const folderOf = (file: number): string => files[file].path.slice(0, files[file].path.lastIndexOf('/') + 1);
  let lines = 0;
  files.forEach((file, i) => {
    const { hit = 0, found = 0 } = tallyOf(file, 'lines') ?? {};
    if (hit === found || !tallyOf(file, 'functions')?.found) return;
    lines += found;
    const members = folders.get(folderOf(i));
    if (members) members.push(i);
    else folders.set(folderOf(i), [i]);
  });

  const exactRows = (file: number): FunctionRow[] => functionRows(files[file], outlineOf(files[file]));
  const isSmall = lines <= LINES_IN_A_SMALL_PROJECT;
  const refined = new Map<number, FunctionRow[]>();
  const rowsOf = isSmall ? exactRows : (file: number) => refined.get(file) ?? roughFunctionRows(files[file]);
  const lists = new Map(Array.from(folders, ([folder, members]) => [folder, worstAmong(members, rowsOf)]));
  for (;;) {
    const worst = [...lists.values()].flat().sort(worstFirst);
    const rough = new Set(worst.slice(0, FUNCTIONS_SHOWN).flatMap(({ file }) => (refined.has(file) ? [] : file)));
    if (isSmall || rough.size === 0 || refined.size >= MOST_FILES_REFINED) return worst;
    for (const file of rough) refined.set(file, exactRows(file));
    for (const folder of new Set(Array.from(rough, folderOf)))
      lists.set(folder, worstAmong(folders.get(folder) ?? [], rowsOf));
  }
}

function worstAmong(files: number[], rowsOf: (file: number) => FunctionRow[]): FunctionEntry[] {
  const worst: FunctionEntry[] = [];
  let toBeat = 0;
  for (const file of files) {
    for (const { name, line, hit, found } of rowsOf(file)) {
      if (found - hit <= toBeat) continue;
      worst.push({ file, name, line, lines: [hit, found] });
      worst.sort(worstFirst).splice(FUNCTIONS_SHOWN);
      if (worst.length === FUNCTIONS_SHOWN) toBeat = missedOf(worst[FUNCTIONS_SHOWN - 1]);
    }
  }
  return worst;
}
