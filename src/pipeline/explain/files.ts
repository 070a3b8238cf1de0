import { resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { generatedFolders } from '../../basics/generated.ts';
import { listSome } from '../../basics/messages.ts';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';
import { compareText, type FileCoverage } from '../../coverage/model.ts';
import { type Runner, runnerLabel } from '../../coverage/runner.ts';
import {
  isInProject,
  isTestOrToolFile,
  type Pattern,
  type Scope,
  scopeSelector,
  selector,
} from '../../coverage/selection.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import type { LogEntry } from '../../problems/log.ts';
import { isLoss } from '../../problems/problem.ts';
import { listFiles, wouldBeAdded } from '../../run/collect/unloaded.ts';
import { findSourceMap } from '../../runtime/source-map.ts';
import type { FileSettings } from '../../settings/settings.ts';
import type { Collected } from '../collect/collected.ts';

const textOf = (pattern: Pattern): string => (typeof pattern === 'string' ? pattern : pattern.glob);

/** Returns a function that gives the user's pattern that leaves a path out, if one does. */
function patternAgainst({ root, include, exclude }: Scope | FileSettings): (path: string) => string | undefined {
  const isIncluded = selector({ root, include, exclude: [] });
  const excludes = exclude.map((pattern) => ({
    pattern,
    matches: selector({ root, include: [pattern], exclude: [] }),
  }));
  return (path) => {
    if (!isIncluded(path)) return `it matches no --include (${include.map(textOf).join(', ')})`;
    const found = excludes.find(({ matches }) => matches(path));
    return found && `it matches --exclude ${textOf(found.pattern)}`;
  };
}

/** Returns a function that gives the rule of a run, other than a pattern, that leaves a file out. */
function ruleAgainst(scope: Scope, runners: readonly Runner[]): (file: string) => string | undefined {
  const selects = scopeSelector(scope);
  const leftOut = new Set(scope.fromRunners?.leftOut);
  const generatedFolderOf = generatedFolders(scope.root);
  return (file) => {
    if (!isInProject(scope, file)) return 'it is outside the root (see --root)';
    if (generatedFolderOf(file)) return "it is in a framework's output folder";
    if (selects(file)) return undefined;
    const path = relativeToRoot(scope.root, file);
    if (scope.copies?.includes(path)) return 'it is in a temporary copy of the project';
    if (scope.defaultExcludes && isTestOrToolFile(path))
      return 'its path is that of a test or a configuration (see --no-default-excludes)';
    if (!leftOut.has(path)) return "it is in a framework's output folder";
    const holders = runners.filter((runner) => isBelow(resolve(scope.root, runner.root), file));
    return `the settings of ${listSome([...new Set((holders.length > 0 ? holders : runners).map(runnerLabel))])} do not count it`;
  };
}

function hasRun({ lines }: FileCoverage): boolean {
  return lines.counts.some((count) => count > 0);
}

function howMeasured(covered: FileCoverage, events: readonly LogEntry[]): string {
  const instrumented = events.filter((entry) => entry.event === 'instrumented');
  if (instrumented.length === 0)
    return hasRun(covered)
      ? 'measured through a source map or an instrumented build'
      : 'counted, though none of it ran';
  const pids = [...new Set(instrumented.map(({ pid }) => pid))];
  const compiler = instrumented.find(({ after }) => after)?.after;
  const more = pids.length > 3 ? ` and ${pids.length - 3} more` : '';
  return `measured in process ${pids.slice(0, 3).join(', ')}${more}${compiler ? `, after ${compiler} had compiled it` : ''}`;
}

function eventsByFile(entries: readonly LogEntry[]): Map<string, LogEntry[]> {
  const byFile = new Map<string, LogEntry[]>();
  for (const entry of entries) {
    const file = entry.event === 'instrumented' ? entry.source : 'file' in entry && entry.file;
    if (!file) continue;
    const own = byFile.get(file) ?? [];
    byFile.set(file, own);
    own.push(entry);
  }
  return byFile;
}

/** One line for each file that is on disk, in the report or in the run's log. */
export function explainFiles({ coverage, problems, run }: Collected, files: FileSettings): string[] {
  const { root } = files;
  const byFile = eventsByFile(run?.log ?? []);
  const patternOf = patternAgainst(run?.options.scope ?? files);
  const ruleOf = run && ruleAgainst(run.options.scope, run.runners);
  const hasCode = run && wouldBeAdded(run.options);
  const lost = new Set(problems.filter(isLoss).map(({ file }) => file));

  const whyAbsent = (path: string, file: string, events: LogEntry[]): string => {
    if (lost.has(file)) return 'ran unmeasured: see the warning below';
    const source = String(readBytes(file) ?? '');
    if (run && (findSourceMap(file, source) || isInstrumented(source)))
      return 'left out: it is compiled code, which is reported on its sources';
    const rule = patternOf(path) ?? ruleOf?.(file);
    if (rule) return `left out: ${rule}`;
    if (!hasCode) return 'absent: no coverage file has it';
    for (const entry of events) if (entry.event === 'excused') return `left out: ${entry.why}`;
    if (!hasCode(path)) return 'left out: it has no code to count';
    if (events.some(({ event }) => event === 'instrumented'))
      return 'absent: a tool compiled it, but it never ran. --all counts it';
    return 'absent: no measured process loaded it. --all counts it';
  };

  const known = [...listFiles(root, []), ...byFile.keys()].map((file) => relativeToRoot(root, file));
  return [...new Set([...known, ...coverage.keys()])].sort(compareText).map((path) => {
    const file = resolve(root, path);
    const [covered, events] = [coverage.get(path), byFile.get(file) ?? []];
    if (!covered) return `${path}: ${whyAbsent(path, file, events)}`;
    const how = run?.log ? howMeasured(covered, events) : 'in the stored coverage';
    return `${path}: ${how}${lost.has(file) ? ', and also ran unmeasured: see the warning below' : ''}`;
  });
}
