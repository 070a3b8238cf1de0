// The commands of docs/ci.md, run as a CI server would run them.
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse } from 'yaml';
import { recordable } from '../support/per-test.js';
import { dascovBin, posixTest, repository } from '../support/project.js';

const page = readFileSync(join(repository, 'docs/ci.md'), 'utf8');
const recipe = (heading) => parse(/```yaml\n(.*?)```/s.exec(page.split(`## ${heading}\n`)[1])[1]);
const linesOf = (job) => job.script ?? job.steps.flatMap(({ run }) => run ?? []);
const unit = (name) => ({
  [`src/${name}.js`]: `exports.f = () => {\n  return '${name}';\n};\n`,
  [`test/${name}.test.js`]: `require('node:test')('runs ${name}', () => require('../src/${name}.js').f());`,
});
const untested = (name) => ({
  [`src/${name}.js`]: `${unit(name)[`src/${name}.js`]}exports.g = () => {\n  return 0;\n};\n`,
});

function checkout() {
  const box = recordable({
    ...unit('a'),
    ...unit('b'),
    'package.json': '{"scripts":{"test":"node --test"}}',
    '.gitignore': 'node_modules\ncoverage\n*.dascov\nsummary\n',
    'node_modules/.bin/dascov': `#!/bin/sh\nexec node "${dascovBin}" "$@"\n`,
  });
  chmodSync(box.path('node_modules/.bin/dascov'), 0o755);
  box.git('update-ref', 'refs/remotes/origin/main', 'main');
  const run = (lines, env) => box.exec('bash', ['-ec', lines.filter((line) => line !== 'npm ci').join('\n')], { env });
  return { ...box, run, commitOf: (ref) => box.git('rev-parse', ref).trim() };
}

posixTest('on GitHub, an untested change fails, is annotated, and is added to the summary', () => {
  const box = checkout();
  box.write({ ...untested('a'), summary: '<p>tests</p>' });
  const env = { GITHUB_BASE_REF: 'main', GITHUB_STEP_SUMMARY: box.path('summary') };
  const { status, stdout } = box.run(linesOf(recipe('GitHub Actions').jobs.test), env);
  expect([status, stdout.match(/^::warning file=[^,]*,line=\d+/gm)]).toEqual([1, ['::warning file=src/a.js,line=5']]);
  expect(box.read('summary')).toMatch(/^<p>tests<\/p>\n\n## Coverage: failed/);
});

posixTest("in GitLab's merged-results pipeline, the target branch's lines are not the author's", () => {
  const box = checkout();
  const env = { CI_MERGE_REQUEST_DIFF_BASE_SHA: box.commitOf('main') };
  box.write(unit('c'));
  box.commit();
  box.git('checkout', '-q', 'main');
  box.write(untested('b'));
  box.commit();
  const target = box.commitOf('main');
  box.git('merge', '-q', '--no-edit', 'topic');
  const job = recipe('GitLab').test;
  const { status, stdout } = box.run(linesOf(job), { ...env, CI_MERGE_REQUEST_TARGET_BRANCH_SHA: target });
  expect([status, new RegExp(job.coverage.slice(1, -1), 'm').exec(stdout)[1]]).toEqual([0, '87.5']);
  expect(box.exists(job.artifacts.reports.coverage_report.path)).toBe(true);
  expect(box.run(linesOf(job), env).status).toBe(1);
});

posixTest('shards pass together, and a missing one is an error', () => {
  const box = checkout();
  const { test: shard, gate } = recipe('Sharded tests').jobs;
  const statuses = shard.strategy.matrix.shard.map((number) => {
    box.run(linesOf(shard).map((line) => line.replace(/\$\{\{ matrix\.shard \}\}/g, number)));
    return box.run(linesOf(gate)).status;
  });
  expect(statuses).toEqual([2, 0]);
});

posixTest('main records the index, and a pull request runs what it affects', () => {
  const box = checkout();
  const ran = (env) =>
    box.run(linesOf(recipe('Only the affected tests').jobs.test), env).stdout.match(/(?<=ok \d - runs |✔ runs )\w/g);
  expect(ran({ GITHUB_BASE_REF: '' })).toEqual(['a', 'b']);
  box.write(untested('b'));
  expect(ran({ GITHUB_BASE_REF: 'main' })).toEqual(['b']);
});
