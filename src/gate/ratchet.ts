/** Which thresholds the coverage has outgrown. */
import { ALL_MEASURES, type Measure, type Tally } from '../coverage/model.ts';
import { tallyOf, totalsOf } from '../coverage/totals.ts';
import type { Limits } from './demands.ts';
import { allowedMisses } from './percent.ts';
import { type Evidence, filesUnder } from './thresholds.ts';

export interface Raise {
  glob?: string;
  measure: Measure;
  from: string;
  to: string;
}

export function findRaises(all: readonly Limits[], evidence: Omit<Evidence, 'allowEmpty'>): Raise[] {
  return all.flatMap((limits) => {
    const files = filesUnder(limits.glob, evidence.files);
    const paths = new Set(files.map(({ path }) => path));
    const { perFile, percents } = limits;
    return ALL_MEASURES.flatMap((measure) => {
      const from = percents[measure];
      if (from === undefined || evidence.unrecorded?.[measure]?.some((path) => paths.has(path))) return [];
      const tallies = perFile ? files.map((file) => tallyOf(file, measure)) : [totalsOf(files)[measure]];
      const to = raised(
        from,
        tallies.flatMap((tally) => (tally?.found ? tally : [])),
      );
      return to === undefined ? [] : { glob: limits.glob, measure, from, to };
    });
  });
}

/** The strictest threshold of its kind that all the tallies meet, if it is stricter than this one. */
function raised(threshold: string, tallies: Tally[]): string | undefined {
  if (tallies.length === 0) return undefined;
  const allowed = allowedMisses(threshold);
  if (allowed === undefined) {
    const least = tallies.reduce((low, { hit, found }) => Math.min(low, Math.floor((hit * 10_000) / found) / 100), 100);
    return least > Number(threshold) ? String(least) : undefined;
  }
  const misses = tallies.reduce((most, { hit, found }) => Math.max(most, found - hit), 0);
  // To many a tool that rewrites JSON, -0 is 0, which would let everything pass.
  return misses >= allowed ? undefined : misses === 0 ? '100' : `-${misses}`;
}
