// Holds dascov against a runner's own coverage, on one generated project.
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { dascovBin, nodeBin, readLcov } from '../project.js';
import { CRASH, EXPLANATIONS } from './explained.js';
import { generateProject } from './generate.js';
import { runNode, WORK_FOLDER, writeProject } from './on-disk.js';

const OWN_COVERAGE = {
  jest: (folder) => ['--coverage', '--coverageReporters=lcovonly', `--coverageDirectory=${folder}`],
  vitest: (folder) => [
    '--coverage.enabled',
    '--coverage.provider=istanbul',
    '--coverage.reporter=lcovonly',
    `--coverage.reportsDirectory=${folder}`,
  ],
};

/** Each file's counts, by its path from `top`. Functions and branches have no name or place that both sides share. */
function readCounts(lcov, from, top) {
  if (!fs.existsSync(lcov)) return undefined;
  const sorted = (counts) => counts.toSorted((a, b) => a - b);
  const entries = Object.entries(readLcov(fs.readFileSync(lcov, 'utf8'))).map(([path, file]) => [
    relative(top, resolve(from, path)),
    {
      lines: Object.entries(file.lines).map(([line, count]) => `${line}:${count}`),
      functions: sorted(Object.values(file.functions)),
      branches: sorted(Object.values(file.branches).flat(2)),
    },
  ]);
  return Object.fromEntries(entries);
}

function runOwn(folder, project, release) {
  const { top, cwd, command } = writeProject(folder, project, release);
  const reports = join(folder, 'own');
  const result = runNode(folder, cwd, [...command, ...OWN_COVERAGE[release.runner](reports)]);
  const from = release.runner === 'jest' ? cwd : join(top, project.root);
  return { ...result, files: readCounts(join(reports, 'lcov.info'), from, top) };
}

/** A runner's own result depends only on its version and the project, so it is kept for the next time. */
function rememberOwn(folder, project, release) {
  const key = JSON.stringify([
    release.runner,
    release.version,
    { ...project, drawn: undefined, runInGlobalSetup: undefined },
  ]);
  const path = join(WORK_FOLDER, 'results', `${createHash('sha256').update(key).digest('hex')}.json`);
  if (!fs.existsSync(path)) {
    fs.mkdirSync(join(path, '..'), { recursive: true });
    fs.writeFileSync(`${path}.${process.pid}`, JSON.stringify({ ...runOwn(folder, project, release), folder }));
    fs.renameSync(`${path}.${process.pid}`, path);
  }
  const own = JSON.parse(fs.readFileSync(path, 'utf8'));
  return { ...own, script: own.script.replaceAll(own.folder, folder) };
}

function runDascov(folder, project, release) {
  const { top, cwd, command } = writeProject(folder, project, release);
  const lcov = join(folder, 'dascov.lcov');
  // With --changed, the providers of Vitest 4 count different files, so both sides must have the same.
  const isChanged = release.runner === 'vitest' && command.some((word) => word.startsWith('--changed'));
  const provider = isChanged ? ['--coverage.provider=istanbul'] : [];
  const result = runNode(folder, cwd, [dascovBin, 'run', '-r', `lcov=${lcov}`, '--', nodeBin, ...command, ...provider]);
  return { ...result, files: readCounts(lcov, cwd, top) };
}

function outcomeOf({ status, output }) {
  if (/No tests? (?:files )?found|No (?:changed|affected) /.test(output)) return 'no test found';
  if (status === 0) return 'passed';
  if (output.includes('meant to fail')) return 'failed a test';
  if (/Test (?:Suites:|Files) +\d+ failed/.test(output)) return 'could not run';
  return /^(?:Jest|ERROR): .*(?:threshold|was not found)/m.test(output) ? 'failed a threshold' : 'could not run';
}

function described(counts) {
  if (!counts) return 'no such file';
  return `lines [${counts.lines}], functions [${counts.functions}], branches [${counts.branches}]`;
}

function differencesInFiles(project, { runner }, ownRun, measuredRun) {
  const [differences, explained] = [[], new Set()];
  // Without a test, or after a failed one, a runner may write no report.
  for (const path of ownRun.files ? Object.keys({ ...ownRun.files, ...measuredRun.files }) : []) {
    const [own, measured] = [ownRun.files[path], measuredRun.files?.[path]];
    if (isDeepStrictEqual(own, measured)) continue;
    const file = { runner, project, path, own, measured, ownOutput: ownRun.output };
    const explanation = Object.keys(EXPLANATIONS).find((name) => EXPLANATIONS[name].explains(file));
    if (explanation) explained.add(explanation);
    else differences.push(`${path}: ${described(own)}, but dascov has ${described(measured)}`);
  }
  return { differences, explained: [...explained] };
}

function compareProject(folder, project, release) {
  const own = rememberOwn(folder, project, release);
  if (CRASH.isIn(own.output)) {
    const second = compareProject(folder, CRASH.without(project), release);
    return { ...second, explained: [CRASH.name, ...second.explained] };
  }
  const measured = runDascov(folder, project, release);
  for (const [name, { script, output }] of Object.entries({ own, dascov: measured })) {
    fs.writeFileSync(join(folder, `${name}.sh`), script);
    fs.writeFileSync(join(folder, `${name}.log`), output);
  }
  const outcome = outcomeOf(own);
  const { differences, explained } = differencesInFiles(project, release, own, measured);
  if (outcome === 'could not run') differences.unshift('the runner itself could not run this project');
  if (own.status === measured.status) return { outcome, differences, explained };

  // An explained difference can tip a threshold. That it was the only cause is shown by a run without it.
  const withoutCauses = explained.reduce((rest, name) => EXPLANATIONS[name].without?.(rest) ?? rest, project);
  if (differences.length === 0 && !isDeepStrictEqual(withoutCauses, project)) {
    const second = compareProject(folder, withoutCauses, release);
    return { outcome, differences: second.differences, explained: [...explained, 'an exit code, for one of these'] };
  }
  differences.push(`exit code: ${own.status}, but dascov has ${measured.status}`);
  return { outcome, differences, explained };
}

/** Where there is a difference, the project stays in `folder`, beside a script and the output for each side. */
export function compareSeed(release, seed) {
  const project = generateProject(release, seed);
  fs.mkdirSync(WORK_FOLDER, { recursive: true });
  const folder = fs.mkdtempSync(join(WORK_FOLDER, `${release.major}-${seed}-`));
  const result = compareProject(folder, project, release);
  if (result.differences.length === 0) fs.rmSync(folder, { recursive: true });
  return { ...result, folder, drawn: project.drawn };
}
