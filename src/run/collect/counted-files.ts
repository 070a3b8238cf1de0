/** Joins the sums of the run's counters with their records. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { damaged, type Problem, unmeasured, warning } from '../../problems/problem.ts';
import { wasServed } from '../../runtime/counters/pages.ts';
import { PAGE_PREFIX, RECORD_ENDING, readRecord } from '../../runtime/counters/run-folder.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { adoptLayouts } from './build-layouts.ts';
import type { Counted } from './edited-files.ts';
import { sumCounters, totalOf } from './sum-counters.ts';

/** The name of a file's counters, from the name under which a thread or a page has counted. */
export function countersOf(name: string): string {
  return name.startsWith(PAGE_PREFIX) ? name.slice(1).split(' ')[0] : name;
}

export function countedByFile(settings: RunSettings, problems: Problem[]): Map<string, Counted[]> {
  const { folder } = settings;
  const sums = sumCounters(folder, problems);
  const records = new Map(
    [...new Set([...sums.keys()].map(countersOf))].map((name) => [name, readRecord(folder, name)]),
  );
  const isStored = (name: string): boolean => existsSync(join(folder, name + RECORD_ENDING));
  const unknown = new Set([...records].flatMap(([name, record]) => (record || isStored(name) ? [] : name)));
  const unused = unknown.size > 0 ? adoptLayouts(unknown, settings, problems) : unknown;

  const byFile = new Map<string, Counted[]>();
  let servedRan = false;
  for (const [name, byOwner] of sums) {
    const counts = totalOf(byOwner);
    const counters = countersOf(name);
    if (unused.has(counters)) continue;
    const record = records.get(counters) ?? readRecord(folder, counters);
    if (record && (!counts || counts.length === record.layout.slots)) {
      byFile.set(record.file, [
        ...(byFile.get(record.file) ?? []),
        { counters, record, counts, byOwner, isBuilt: unknown.has(counters) },
      ]);
      servedRan ||= !!record.served && !!counts;
    } else if (name !== counters)
      problems.push(warning('a page sent counts that fit no layout, and they were ignored'));
    else
      problems.push(damaged(`the layout ${counters} in ${folder} is missing or damaged, so a file's counts are lost`));
  }
  // What ran on the server says nothing of a browser, but a program that fetched code may have run it itself.
  const pageRan = [...sums.keys()].some((name) => name.startsWith(PAGE_PREFIX));
  if (!pageRan && (wasServed(folder, 'browser') || (wasServed(folder, 'program') && !servedRan))) {
    problems.push(
      unmeasured(
        'Vite served instrumented code, but no page sent its coverage. Open the pages with Playwright or Puppeteer',
      ),
    );
  }
  return byFile;
}
