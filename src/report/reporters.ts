import { github } from './github.ts';
import { html } from './html/html.ts';
import { json } from './istanbul.ts';
import { jsonSummary } from './json-summary.ts';
import { lcov } from './lcov.ts';
import { markdown } from './markdown.ts';
import { missed } from './missed.ts';
import type { Render } from './report.ts';
import { savedRun } from './saved-run.ts';
import { summary } from './summary.ts';
import { table } from './table.ts';
import { teamcity } from './teamcity.ts';
import { totals } from './totals.ts';
import { clover } from './xml/clover.ts';
import { cobertura } from './xml/cobertura.ts';

export interface Reporter {
  render: Render;
  /** Its file in the report folder. Without one, it prints to standard output. */
  file?: string;
  /** Whether its text is for people, so that other text may follow it. */
  prose?: boolean;
  /** Whether it needs the report's `tests`. */
  showsTests?: boolean;
}

export const REPORTERS: Record<string, Reporter> = {
  summary: { render: summary, prose: true },
  table: { render: table, prose: true },
  totals: { render: totals, prose: true },
  missed: { render: missed, prose: true, showsTests: true },
  lcov: { render: lcov, file: 'lcov.info' },
  html: { render: html, file: 'index.html', showsTests: true },
  markdown: { render: markdown },
  github: { render: github },
  json: { render: json, file: 'coverage-final.json' },
  'json-summary': { render: jsonSummary, file: 'coverage-summary.json' },
  cobertura: { render: cobertura, file: 'cobertura-coverage.xml' },
  clover: { render: clover, file: 'clover.xml' },
  dascov: { render: savedRun, file: 'run.dascov' },
};

/** nyc's names for the same reports, and one that is offered only for its users. */
const ALIASES: Record<string, Reporter> = {
  text: REPORTERS.table,
  'text-summary': REPORTERS.totals,
  lcovonly: REPORTERS.lcov,
  'text-lcov': { render: lcov },
  teamcity: { render: teamcity },
};

export function findReporter(name: string): Reporter | undefined {
  return [REPORTERS, ALIASES].find((names) => Object.hasOwn(names, name))?.[name];
}
