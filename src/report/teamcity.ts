/** The totals as TeamCity's service messages, under the keys that nyc gives them. */
import { figuresOf } from './figures.ts';
import type { Report } from './report.ts';

const BLOCK = "name='Code Coverage Summary'";

export function* teamcity({ files }: Pick<Report, 'files'>): Iterable<string> {
  const { statements, branches, functions, lines } = figuresOf(files);
  const statistic = (key: string, value: number): string =>
    `##teamcity[buildStatisticValue key='CodeCoverageAbs${key}' value='${value}']\n`;
  yield `\n##teamcity[blockOpened ${BLOCK}]\n`;
  for (const [letter, { hit, found }] of Object.entries({ B: statements, R: branches, M: functions, L: lines }))
    yield statistic(`${letter}Covered`, hit) + statistic(`${letter}Total`, found);
  yield `##teamcity[blockClosed ${BLOCK}]\n`;
}
