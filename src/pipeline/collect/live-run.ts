/** Runs a program, and keeps its coverage as the last run. */

import type { ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { InputError, reasonOf } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { shownCommand } from '../../basics/shown-command.ts';
import { warn } from '../../basics/stderr.ts';
import { patternWarnings } from '../../coverage/pattern-warnings.ts';
import type { Runner } from '../../coverage/runner.ts';
import type { Scope } from '../../coverage/selection.ts';
import { isLoss, type Problem, warning } from '../../problems/problem.ts';
import { nameInstrumentedFolders } from '../../run/collect/framework-builds.ts';
import { listFiles } from '../../run/collect/unloaded.ts';
import { keptRunsIn, runsFolder } from '../../run/last-run.ts';
import { measure, scriptCommand } from '../../run/measure.ts';
import type { RunOptions } from '../../run/process/open-run.ts';
import type { Command } from '../../run/process/start.ts';
import { sweepLayouts, sweepRunFolders } from '../../run/sweep.ts';
import type { Job } from '../../settings/job.ts';
import type { Settings } from '../../settings/settings.ts';
import { planIndex } from '../index-files.ts';
import { tellingOnError } from '../tell-problems.ts';
import type { Collected } from './collected.ts';
import { startKeeping } from './keeping.ts';
import { addedToEarlierRuns } from './last-runs.ts';

/** Checks the job now, and returns the function that runs the program. */
export function planRun(
  job: Extract<Job, { kind: 'script' | 'run' }>,
  { files, run, outputs }: Pick<Settings, 'files' | 'run'> & Partial<Settings>,
): (onStart?: (child: ChildProcess) => void) => Promise<Collected> {
  const { root, include, exclude } = files;
  const { command, scriptFolder }: { command: Command; scriptFolder?: string } =
    job.kind === 'script'
      ? scriptCommand(job.script, job.args, { root, main: run.callsMain })
      : { command: { file: job.command[0], args: job.command.slice(1) } };
  command.preloads = run.preloads?.map((name) => preloadPath(name, root));
  const defaultExcludes = job.kind === 'run' && files.defaultExcludes;
  const scope: Scope = {
    root,
    include,
    exclude: [...exclude, ...files.otherExtensions],
    scriptFolder,
    defaultExcludes,
  };
  const { engine, cache, perTest, layouts, builds } = run;
  const addsFiles = include.length === 0;
  const fromRunners = { addsFiles, dropsFiles: addsFiles && !files.unloaded, tests: !files.countsTests };
  const commandLine = shownCommand(job.kind === 'script' ? ['node', job.script, ...job.args] : job.command);
  const options: RunOptions = { scope, engine, cache, perTest, layouts, builds, fromRunners, commandLine };
  const writeIndex = perTest && outputs ? planIndex({ files, run, outputs }) : undefined;
  const folder = run.keep === 'not' ? undefined : runsFolder(root, run.keptIn);

  return async (onStart) => {
    const began = Date.now();
    const measureOptions = { ...options, all: files.unloaded };
    const keeper = folder ? startKeeping(folder, run.keep === 'alone', began, measureOptions) : undefined;
    const hasPrefixes = [...include, ...exclude].some((pattern) => typeof pattern === 'string');
    let sources: string[] = [];
    let hasStarted = false;
    let earlierBuilds: Problem[] = [];
    const ownBuilds: Problem[] = [];
    const {
      scope: finalScope,
      coverage,
      ending,
      loaded,
      log,
      problems,
      recording,
      runners,
    } = await measure(command, {
      ...measureOptions,
      verbose: run.verbose,
      onStart(child, counters) {
        onStart?.(child);
        hasStarted = child.pid !== undefined;
        // The run's folder is gone by the time that an error in collecting arrives here.
        child.once('exit', () => nameInstrumentedFolders({ folder: counters, scope, builds }, ownBuilds));
        keeper?.started(counters);
        earlierBuilds = sweepRunFolders(root);
        sweepLayouts(root);
        if (hasPrefixes && onStart) sources = listFiles(root, []).map((file) => relativeToRoot(root, file));
      },
    }).catch((error) => {
      if (hasStarted) keeper?.fail(reasonOf(error));
      else keeper?.cancel();
      for (const { text } of [...earlierBuilds, ...ownBuilds]) warn(text);
      throw error;
    });
    problems.unshift(...earlierBuilds);
    if (hasPrefixes && onStart) problems.push(...patternWarnings(files, [...sources, ...coverage.keys()]).map(warning));
    Object.assign(scope, finalScope);
    const failed = !!(ending.status || ending.signal);
    if (loaded === 0 && !problems.some(isLoss)) problems.push(warning(whyNothing(scope, runners, failed)));
    const kept = { options, runners, loaded, began, failed };
    const index = tellingOnError(problems, () => recording && writeIndex?.(recording, problems));
    const own = { ...kept, coverage, problems: problems.filter(isLoss) };
    const failure = keeper?.keep(own);
    // A cache that cannot be written is worth no word, unless a later report will look there.
    if (failure && (run.keptIn || outputs?.isSilent || keptRunsIn(folder).length > 0))
      problems.push(warning(`cannot keep the run in ${folder}: ${failure}`));
    const sum = folder && keeper && run.keep === 'added' ? addedToEarlierRuns(own, folder, keeper.id) : undefined;
    if (!sum) return { coverage, problems, index, run: { ...kept, ending, log } };
    const summed = { ...sum, options: { ...options, scope: sum.options.scope }, ending, log, ownCoverage: coverage };
    return { coverage: sum.coverage, problems: [...problems, ...sum.problems], index, run: summed };
  };
}

function preloadPath(name: string, root: string): string {
  const { resolve: find } = createRequire(join(root, 'package.json'));
  // As in nyc, a path needs no `./`.
  for (const specifier of [name, resolve(root, name)]) {
    try {
      return find(specifier);
    } catch {
      // The next may be found.
    }
  }
  throw new InputError(`--require ${name}: no such module can be found from ${root}`);
}

function whyNothing(scope: Scope, runners: Runner[], failed: boolean): string {
  if (failed) return 'nothing was measured: the command failed before it loaded a source file';
  const leftOut = [
    'node_modules (see --root)',
    ...(scope.defaultExcludes ? ['test files (see --no-default-excludes)'] : []),
    ...(scope.include.length + scope.exclude.length > 0 ? ['what --include and --exclude drop'] : []),
    ...runners.flatMap(({ name, choosesFiles }) => (choosesFiles ? `what the settings of ${name} drop` : [])),
  ];
  return `nothing was measured: no file under ${scope.root} was loaded apart from ${leftOut.join(', ')}`;
}
