/** Gathers what the gates need, beyond coverage itself, and has them judge. */
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Findings, InputError, reasonOf } from '../basics/messages.ts';
import { parseDiff } from '../change/diff.ts';
import { placeChanges } from '../change/diff-paths.ts';
import { changesSince, findBase } from '../change/git.ts';
import { lineMover } from '../change/line-mover.ts';
import type { FileChange } from '../change/types.ts';
import { type Coverage, sortedFiles } from '../coverage/model.ts';
import { scopeSelector, selector } from '../coverage/selection.ts';
import { totalsOf } from '../coverage/totals.ts';
import { decodeFile } from '../formats/encoding.ts';
import { endingOf, judgeAbsent } from '../gate/absent.ts';
import { compareWithBaseline } from '../gate/baseline.ts';
import { coverageOfChange } from '../gate/changed-lines.ts';
import { judgeAll } from '../gate/gates.ts';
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
      compareWithBaseline(inScope(baseline.coverage, gathered), coverage, changes ?? [], {
        isGone: goneTest(root, coverage, !!values.since),
        moverOf: lineMover,
      });

    const files = sortedFiles(coverage);
    const totals = totalsOf(files);
    const { verdicts, untrusted } = judgeAll(values, {
      files,
      unrecorded,
      measuredAnything: totals.lines.found > 0 && run?.loaded !== 0,
      change,
      comparison,
      damage: findings.damage,
      allowEmpty: !!values['allow-empty'],
    });
    return { report: { root, files, totals, verdicts, change, comparison }, untrusted, ...findings };
  };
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
  const selects = selector(selectionOf(values, root));
  const { warnings, damage } = judgeAbsent(absent, [...coverage.keys()], { selects, exists: existsSync });
  findings.warnings.push(...warnings);
  findings.damage.push(...damage);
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
