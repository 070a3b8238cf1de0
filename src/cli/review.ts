/** Gathers what the gates need, beyond coverage itself, and has them judge. */
import { existsSync, readFileSync } from 'node:fs';
import { posix, resolve } from 'node:path';
import { type Findings, InputError, listSome, reasonOf } from '../basics/messages.ts';
import { isAnchored, isSourcePath } from '../basics/paths.ts';
import { type FileChange, parseDiff } from '../change/diff.ts';
import { placeChanges } from '../change/diff-paths.ts';
import { changesSince, findBase } from '../change/git.ts';
import { type Coverage, MEASURES, sortedFiles } from '../coverage/model.ts';
import { isTestOrToolFile, scopeSelector, selector } from '../coverage/selection.ts';
import { totalsOf } from '../coverage/totals.ts';
import { decodeFile } from '../formats/encoding.ts';
import { compareWithBaseline } from '../gate/baseline.ts';
import { coverageOfChange } from '../gate/changed-lines.ts';
import { checkGates, type Gates, hasGates } from '../gate/gates.ts';
import type { Thresholds } from '../gate/thresholds.ts';
import type { Report } from '../report/report.ts';
import { addUnloaded } from '../run/unloaded.ts';
import { type Gathered, readInputs, selectionOf } from './gather.ts';
import { warn } from './messages.ts';
import type { Values } from './options.ts';

export interface Review extends Findings {
  report: Report;
  /** Whether there is a gate, and lost data that it must not pass on. */
  untrusted: boolean;
}

const SOURCE_ENDINGS = ['.js', '.cjs', '.mjs', '.jsx', '.ts', '.cts', '.mts', '.tsx'];

/** Checks all that can be checked before the program runs, and returns the function that does the rest. */
export async function planReview(values: Values, root: string): Promise<(gathered: Gathered) => Review> {
  if (values.changed !== undefined && !(values.since ?? values.diff))
    throw new InputError('--changed needs a change: add --since <ref> or --diff <file>');
  if (values['max-lost'] !== undefined && !values.baseline)
    throw new InputError('--max-lost needs an earlier run: add --baseline <lcov>');
  const findChanges = await planChanges(values, root);
  const baseline = values.baseline ? await readInputs([values.baseline], values, root) : undefined;

  return (gathered) => {
    const { coverage, run, unrecorded } = gathered;
    const findings: Findings = {
      warnings: [...gathered.warnings, ...(baseline?.warnings ?? [])],
      damage: [...gathered.damage, ...(baseline?.damage ?? [])],
    };
    let changes: FileChange[] | undefined;
    try {
      changes = findChanges?.(coverage, baseline?.coverage);
    } catch (error) {
      // The run is over by now, and its reports are still to be written.
      if (!(error instanceof InputError)) throw error;
      findings.damage.push(error.message);
    }
    const change = changes && coverageOfChange(changes, withChangedFiles(gathered, changes, values, root, findings));
    const comparison =
      baseline &&
      compareWithBaseline(
        inScope(baseline.coverage, gathered),
        coverage,
        changes ?? [],
        goneTest(root, coverage, !!values.since),
      );

    const files = sortedFiles(coverage);
    const totals = totalsOf(files);
    const gates = gatesOf(values, !unrecorded?.statements.length);
    const measuredAnything = totals.lines.found > 0 && run?.loaded !== 0;
    const verdicts = checkGates(gates, {
      files,
      unrecorded,
      measuredAnything,
      change,
      comparison,
      allowEmpty: !!values['allow-empty'],
    });
    const untrusted = hasGates(gates) && findings.damage.length > 0;
    if (untrusted)
      verdicts.unshift({ passed: false, text: `no gate passes on incomplete data: ${listSome(findings.damage, 1)}` });
    return { report: { root, files, totals, verdicts, change, comparison }, untrusted, ...findings };
  };
}

function gatesOf(values: Values, hasStatements: boolean): Gates {
  const thresholdsOf = (given: Values & { glob?: string }): Thresholds[] => {
    // LCOV can never show statements, so there `--100` does not ask for them.
    const implied = (measure: string): string | undefined =>
      given[100] && (hasStatements || measure !== 'statements') ? '100' : undefined;
    const percents = Object.fromEntries(MEASURES.map((measure) => [measure, given[measure] ?? implied(measure)]));
    const perFile = given['per-file'] ?? !!values['per-file'];
    return Object.values(percents).some(Boolean) ? [{ glob: given.glob, percents, perFile }] : [];
  };
  const thresholds = [values, ...(values.thresholds ?? [])].flatMap(thresholdsOf);
  const gates = { thresholds, changed: values.changed, maxLost: values['max-lost'] };
  return values['check-coverage'] && !hasGates(gates) ? { thresholds: thresholdsOf({ lines: '90' }) } : gates;
}

async function planChanges(
  { since, diff }: Values,
  root: string,
): Promise<((coverage: Coverage, baseline?: Coverage) => FileChange[]) | undefined> {
  if (since && diff) throw new InputError('--since and --diff each say what changed; give one of them');
  if (since) {
    const base = findBase(since, root);
    return (coverage, baseline) =>
      changesSince(
        base,
        root,
        new Set([...SOURCE_ENDINGS, ...[...coverage.keys(), ...(baseline?.keys() ?? [])].map(endingOf)]),
      );
  }
  if (!diff) return undefined;
  let bytes: Buffer;
  try {
    bytes = diff === '-' ? Buffer.concat(await process.stdin.toArray()) : readFileSync(diff);
  } catch (error) {
    throw new InputError(`cannot read the diff ${diff}: ${reasonOf(error)}`);
  }
  const changes = parseDiff(diff === '-' ? 'standard input' : diff, decodeFile(bytes));
  if (changes.length === 0) warn(`the diff ${diff} is empty, so no line counts as changed`);
  return (coverage) => placeChanges(changes, root, coverage);
}

/** What tells a file's kind: its extension, or its whole name. */
function endingOf(path: string): string {
  return posix.extname(path) || posix.basename(path);
}

/** A live run can lay out the changed files that it never loaded. With tracefiles, they can only be named. */
function withChangedFiles(
  { coverage, run }: Gathered,
  changes: FileChange[],
  values: Values,
  root: string,
  findings: Findings,
): Coverage {
  const absent = changes.flatMap(({ after, added }) => (after && added.size > 0 && !coverage.has(after) ? after : []));
  if (run) {
    const completed = new Map(coverage);
    const scope = { ...run.options.scope, defaultExcludes: values['default-excludes'] ?? true };
    addUnloaded(completed, absent, { ...run.options, scope }, findings);
    return completed;
  }
  const paths = [...coverage.keys()];
  const endings = new Set(paths.map(endingOf));
  const selects = selector(selectionOf(values, root));
  const isMeasuredKind = (path: string): boolean =>
    endings.has(endingOf(path)) || (isSourcePath(path) && paths.some(isSourcePath));
  const named = absent.filter(
    (path) => !path.startsWith('../') && isMeasuredKind(path) && selects(path) && !isTestOrToolFile(path),
  );
  if (named.length > 0)
    findings.warnings.push(
      `these changed files are in no tracefile, so their lines are not counted: ${listSome(named, 50)}`,
    );
  const strays = paths.filter((path) => isAnchored(path) && !existsSync(path));
  for (const path of named) {
    const twin = strays.find((stray) => stray.endsWith(`/${path}`));
    if (twin)
      findings.damage.push(
        `the changed file ${path} seems to be ${twin} in a tracefile. Pass --rewrite ${twin.slice(0, -path.length)}=`,
      );
  }
  return coverage;
}

/** What the run would not have measured cannot have lost its coverage. */
function inScope(baseline: Coverage, { run }: Gathered): Coverage {
  if (!run) return baseline;
  const selects = scopeSelector(run.options.scope);
  return new Map([...baseline].filter(([path]) => selects(resolve(run.options.scope.root, path))));
}

/** Without git's word, a file is taken for deleted when it is missing and the others are at hand. */
function goneTest(root: string, coverage: Coverage, changesAreWhole: boolean): (path: string) => boolean {
  const exists = (path: string): boolean => existsSync(resolve(root, path));
  const sourcesAtHand = changesAreWhole || [...coverage.keys()].some(exists);
  return (path) => sourcesAtHand && !exists(path);
}
