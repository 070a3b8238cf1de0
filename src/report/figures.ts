/** Totals for the formats that must state every measure. */
import { type FileCoverage, MEASURES, type Tally } from '../coverage/model.ts';
import { tallyOf } from '../coverage/totals.ts';

export type Figures = Record<(typeof MEASURES)[number], Tally>;

/** Where a file has no statements, each line stands for one. */
export function figuresOf(files: readonly FileCoverage[]): Figures {
  const none = (): Tally => ({ hit: 0, found: 0 });
  const figures = { lines: none(), statements: none(), functions: none(), branches: none() };
  for (const file of files) {
    for (const measure of MEASURES) {
      const tally = tallyOf(file, measure) ?? (measure === 'statements' ? tallyOf(file, 'lines') : undefined);
      figures[measure].hit += tally?.hit ?? 0;
      figures[measure].found += tally?.found ?? 0;
    }
  }
  return figures;
}

/** Rounded down to two places, and 100 of nothing, as istanbul has it. */
export function flooredPercent({ hit, found }: Tally): number {
  return found > 0 ? Math.floor((hit * 10_000) / found) / 100 : 100;
}
