/** Source files that the coverage lacks: all of them for `report --all`, and those that a change touches. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Findings, listSome } from '../../basics/messages.ts';
import { isComponentPath, isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import type { FileChange } from '../../change/types.ts';
import type { Coverage } from '../../coverage/model.ts';
import { scopeSelector, selector } from '../../coverage/selection.ts';
import { totalsOf } from '../../coverage/totals.ts';
import { isTestFile, judgeAbsent, kindMatcher, nameOpaque } from '../../gate/absent.ts';
import { addUnloaded, listFiles } from '../../run/collect/unloaded.ts';
import type { RunOptions } from '../../run/process/open-run.ts';
import type { Values } from '../../settings/options.ts';
import { engineOf, type Gathered, selectionOf, unloadedSearch } from '../collect/live-run.ts';

function canParse(path: string): boolean {
  return isSourcePath(path) || isComponentPath(path);
}

/** Those of the run, or else those that a run would have. */
function optionsFor({ run }: Gathered, values: Values, root: string): RunOptions {
  const defaultExcludes = values['default-excludes'] ?? true;
  if (run) return { ...run.options, scope: { ...run.options.scope, defaultExcludes } };
  const engine = engineOf(values);
  return { scope: { ...selectionOf(values, root), defaultExcludes }, engine, cache: false };
}

/** Returns a test of whether the coverage lacks a path that it might have had. */
function lackTest(coverage: Coverage, { scope }: RunOptions): (path: string) => boolean {
  const isMeasuredKind = kindMatcher([...coverage.keys()]);
  const selects = selector(scope);
  const isInRun = scopeSelector(scope);
  return (path) =>
    !coverage.has(path) &&
    isMeasuredKind(path) &&
    !/^\.\.\/|(?:^|\/)node_modules\//.test(path) &&
    selects(path) &&
    (!scope.runners?.length || isInRun(resolve(scope.root, path))) &&
    !(scope.defaultExcludes && isTestFile(path));
}

/** Adds, as uncovered, the sources that tracefiles lack. */
export function addAbsentSources(gathered: Gathered, values: Values, root: string): void {
  const { coverage, warnings } = gathered;
  const options = optionsFor(gathered, values, root);
  const lacks = lackTest(coverage, options);
  const paths = (unloadedSearch(values, root)?.folders ?? [root])
    .flatMap((folder) => listFiles(folder, gathered, (file) => lacks(relativeToRoot(root, file))))
    .map((file) => relativeToRoot(root, file));
  const added: Coverage = new Map();
  addUnloaded(added, paths, options, gathered, canParse);
  // A measure that the inputs lack would have these files alone for its total.
  const recorded = totalsOf(coverage.values());
  for (const [path, { lines, functions, branches, detail }] of added) {
    coverage.set(path, {
      path,
      lines,
      functions: recorded.functions && functions,
      branches: recorded.branches && branches,
      detail: recorded.statements && detail,
    });
  }
  const others = paths.filter((path) => !canParse(path));
  if (others.length > 0)
    warnings.push(
      `--all cannot count the lines of these files, which are in no input and in no total: ${listSome(others)}`,
    );
}

/**
 * Returns the coverage that a change is judged on, and the changed sources that it still lacks. Those that can be
 * parsed are in it as uncovered after a run, and with `all`.
 */
export function withChangedFiles(
  gathered: Gathered,
  changes: FileChange[],
  { values, root, all }: { values: Values; root: string; all: boolean },
  findings: Findings,
): { coverage: Coverage; absent: string[] } {
  const options = optionsFor(gathered, values, root);
  const changed = changes.flatMap(({ after, added }) => (after && added.size > 0 ? after : []));
  const coverage = new Map(gathered.coverage);
  const lacking = changed.filter(lackTest(coverage, options));
  if (gathered.run || all) addUnloaded(coverage, gathered.run ? changed : lacking, options, findings);
  const absent = lacking.filter((path) => !coverage.has(path) && mayHaveCode(path, options)).sort();
  const { warnings, damage } = judgeAbsent(absent, [...gathered.coverage.keys()], (path) =>
    existsSync(resolve(root, path)),
  );
  findings.damage.push(...nameOpaque(changes, gathered.coverage, lackTest(coverage, options)));
  findings.warnings.push(...warnings);
  findings.damage.push(...damage);
  return { coverage, absent };
}

/** No tracefile has a file of types alone. */
function mayHaveCode(path: string, options: RunOptions): boolean {
  if (!isSourcePath(path) || !existsSync(resolve(options.scope.root, path))) return true;
  const laidOut: Coverage = new Map();
  const findings: Findings = { warnings: [], damage: [] };
  addUnloaded(laidOut, [path], options, findings);
  return laidOut.size + findings.damage.length > 0;
}
