import { type FunctionRow, functionRows, roughFunctionRows } from '../../coverage/function-rows.ts';
import type { FileCoverage } from '../../coverage/model.ts';
import { tallyOf } from '../../coverage/totals.ts';
import type { RenderOptions } from '../report.ts';
import { FUNCTIONS_SHOWN, type FunctionEntry } from './data.ts';

/** Exact rows may need the source parsed, so rough ones pick the files that get them. */
const EXACT_FILES = 50;

const missedOf = ({ hit, found }: FunctionRow): number => found - hit;
const mostMissed = (rows: FunctionRow[]): number => rows.reduce((most, row) => Math.max(most, missedOf(row)), 0);

/**
 * For each folder, the functions of its own files with the most missed lines, the worst first. What the overview
 * shows for a folder is among these.
 */
export function worstFunctions(files: FileCoverage[], { outlineOf }: RenderOptions): FunctionEntry[] {
  const candidates = files
    .map((coverage, file) => {
      const lines = tallyOf(coverage, 'lines');
      return { file, most: lines?.hit === lines?.found ? 0 : mostMissed(roughFunctionRows(coverage)) };
    })
    .filter(({ most }) => most > 0)
    .sort((a, b) => b.most - a.most);

  const folders = new Map<string, { file: number; row: FunctionRow }[]>();
  for (const [rank, { file, most }] of candidates.entries()) {
    const coverage = files[file];
    const folder = coverage.path.slice(0, coverage.path.lastIndexOf('/') + 1);
    const worst = folders.get(folder) ?? [];
    const toBeat = worst.length < FUNCTIONS_SHOWN ? 0 : missedOf(worst[FUNCTIONS_SHOWN - 1].row);
    if (rank >= EXACT_FILES && most <= toBeat) continue;
    const rows = rank < EXACT_FILES ? functionRows(coverage, outlineOf(coverage)) : roughFunctionRows(coverage);
    for (const row of rows) if (missedOf(row) > toBeat) worst.push({ file, row });
    folders.set(folder, worst.sort((a, b) => missedOf(b.row) - missedOf(a.row)).slice(0, FUNCTIONS_SHOWN));
  }
  return [...folders.values()]
    .flat()
    .sort((a, b) => missedOf(b.row) - missedOf(a.row) || a.file - b.file || a.row.line - b.row.line)
    .map(({ file, row: { name, line, hit, found } }) => ({ file, name, line, lines: [hit, found] }));
}
