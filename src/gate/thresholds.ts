import { listSome } from '../basics/messages.ts';
import { ALL_MEASURES, type FileCoverage, type Measure } from '../coverage/model.ts';
import { globMatcher } from '../coverage/selection.ts';
import { lacksRecords, tallyOf, totalsOf } from '../coverage/totals.ts';
import { allowedMisses, judge } from './percent.ts';
import type { Verdict } from './types.ts';

export interface Thresholds {
  /** The files that they apply to. Without it, all. */
  glob?: string;
  /** As decimal text. A negative one is a number of misses. */
  percents: Partial<Record<Measure, string>>;
  perFile: boolean;
  /** Where they are a test runner's, which has its own files and counts. */
  from?: { runner: string; files: readonly FileCoverage[]; mayBeEmpty: boolean };
}

export interface Evidence {
  files: readonly FileCoverage[];
  /** For each measure, the paths that it was not recorded for. */
  unrecorded?: Partial<Record<Measure, readonly string[]>>;
  allowEmpty: boolean;
}

const UNITS: Record<Measure, string> = {
  lines: 'line',
  functions: 'function',
  branches: 'branch',
  statements: 'statement',
  conditions: 'outcome',
};

/** The verdict on data that is missing: a failure, unless that is allowed. */
export function missing(text: string, allowEmpty: boolean): Verdict {
  return {
    passed: allowEmpty,
    text: allowEmpty ? `${text}, which --allow-empty lets pass` : `${text}. To let that pass, use --allow-empty`,
  };
}

export function filesUnder(glob: string | undefined, files: readonly FileCoverage[]): readonly FileCoverage[] {
  if (glob === undefined) return files;
  const matches = globMatcher(glob);
  return files.filter(({ path }) => matches(path));
}

export function checkThresholds(thresholds: Thresholds, evidence: Evidence): Verdict[] {
  const { glob, from } = thresholds;
  const files = from?.files ?? filesUnder(glob, evidence.files);
  const none = missing(`the thresholds${glob ? ` for ${glob}` : ''} match no measured file`, evidence.allowEmpty);
  const verdicts = files.length > 0 ? judgeFiles(thresholds, files, evidence) : from?.mayBeEmpty ? [] : [none];
  return from ? verdicts.map((verdict) => ({ ...verdict, text: `${from.runner}: ${verdict.text}` })) : verdicts;
}

function judgeFiles(
  { glob, percents, perFile }: Thresholds,
  files: readonly FileCoverage[],
  evidence: Evidence,
): Verdict[] {
  const paths = new Set(files.map(({ path }) => path));
  const totals = totalsOf(files);

  return ALL_MEASURES.flatMap((measure) => {
    const percent = percents[measure];
    if (percent === undefined) return [];
    const subject = glob === undefined ? measure : `${measure} of ${glob}`;
    const verdicts: Verdict[] = [];
    const total = totals[measure];
    const lacking = evidence.unrecorded?.[measure]?.filter((path) => paths.has(path)) ?? [];
    if (lacking.length > 0) {
      const where = lacking.length < files.length ? ` for ${listSome(lacking, 3)}` : '';
      const why = measure === 'statements' ? ' (LCOV has none; coverage-final.json does)' : '';
      verdicts.push(missing(`${subject}: the input did not record them${where}${why}`, evidence.allowEmpty));
    }
    const partial = files.filter((file) => lacksRecords(file, measure)).map(({ path }) => path);
    if (partial.length > 0) {
      const text = `${subject}: the totals of one input have more than the records of the others for ${listSome(partial, 3)}`;
      verdicts.push(missing(text, evidence.allowEmpty));
    }
    if (!total) return verdicts;
    if (!perFile) return [...verdicts, judge(subject, UNITS[measure], total, percent)];

    const failures = files
      .map((file) =>
        judge(`${measure} of ${file.path}`, UNITS[measure], tallyOf(file, measure) ?? { hit: 0, found: 0 }, percent),
      )
      .filter(({ passed }) => !passed);
    const allowed = allowedMisses(percent);
    const met =
      allowed === undefined ? `every file meets the required ${percent}%` : `no file misses more than ${allowed}`;
    return verdicts.concat(failures.length > 0 ? failures : { passed: true, text: `${subject}: ${met}` });
  });
}
