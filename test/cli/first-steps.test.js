import { chmodSync } from 'node:fs';
import { normalize } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, posixTest, project, tracefile } from '../support/project.js';

test('the first help fits a screen, and leads with the commonest lines', () => {
  const box = project();
  const { stdout } = box.dascov('help');
  expect(stdout.split('\n').length).toBeLessThan(30);
  expect(stdout.split('\n')[2]).toMatch(/^ {2}dascov run {2}/);
  expect(box.dascov('--help').stdout).toBe(stdout);
  expect(box.dascov([])).toMatchObject({ status: 2, stderr: stdout });
  expect([box.dascov('version').stdout, box.dascov('-v').stdout]).toEqual(
    Array(2).fill(expect.stringMatching(/^\d+\.\d+\.\d+\n$/)),
  );
});

test.each([
  ['run', '--per-test', '--rewrite'],
  ['report', '--rewrite', '--per-test  '],
  ['affected', '--since', '--lines'],
  ['instrument', '--istanbul', '--reporter'],
])('the help of %s has examples and %s, and not %s', (command, own, foreign) => {
  const { stdout } = project().dascov(`${command} --help`);
  expect(project().dascov(`help ${command}`).stdout).toBe(stdout);
  expect([`Examples:\n  dascov ${command}`, own, foreign].map((text) => stdout.includes(text))).toEqual([
    true,
    true,
    false,
  ]);
});

test.each([
  ['reprot', /unknown command "reprot"\. Did you mean report\?/],
  ['help whom', /Did you mean who\?/],
  ['zzz', /"zzz" is no command, installed program or coverage file/],
  ['jasmine a.js', /jasmine is not installed/],
])('"dascov %s" names the slip', (line, cause) => {
  expectRefusal(project({ 'a.js': '1;' }).dascov(line), cause);
});

test('a coverage file that is named like a command is still read', () => {
  expect(project({ version: tracefile('a.js', [1]) }).dascov('version').stdout).toContain('Coverage Summary');
});

posixTest.each([
  [{ 'pnpm-lock.yaml': '' }, 'pnpm test'],
  [{ 'package.json': '{"packageManager":"yarn@4.0.0"}', 'package-lock.json': '' }, 'yarn test'],
  [{ 'bun.lock': '' }, 'bun run test'],
  [{}, 'npm test'],
])('in a workspace of %j, run alone starts `%s`', (files, line) => {
  const program = `bin/${line.split(' ')[0]}`;
  const box = project({
    ...files,
    'web/package.json': '{"scripts":{"test":"x"}}',
    [program]: '#!/bin/sh\necho "$(basename "$0") $*"\n',
  });
  chmodSync(box.path(program), 0o755);
  const { stdout } = box.dascov('run -s', { cwd: 'web', env: { PATH: `${box.path('bin')}:${process.env.PATH}` } });
  expect(stdout).toBe(`${line}\n`);
});

test('a test script that is `dascov run` does not start itself', () => {
  expectRefusal(project({ 'package.json': '{"scripts":{"test":"dascov run"}}' }).dascov('run'), /starts dascov itself/);
});

test('settings under a name that is not read are named', () => {
  const box = project({ 'a.js': '1;', 'dascov.config.ts': '' });
  expect(box.dascov('run -- node a.js').stderr).toContain('does not read dascov.config.ts');
});

test('the page says when, at which commit and from which command it was made', () => {
  const box = project({ 'a.js': '1;' });
  box.git('init', '-q');
  box.git('commit', '-q', '--allow-empty', '-m', 'first');
  box.dascov(['run', '--', 'node', 'a.js', '</script> b']);
  expect(box.dascov('report -r html', { env: { SOURCE_DATE_EPOCH: '86400' } }).stderr).toBe(
    `dascov: wrote ${normalize('coverage/index.html')}\n`,
  );
  expect(JSON.parse(/id="index">(.*?)<\/script>/.exec(box.read('coverage/index.html'))[1]).about).toEqual({
    date: 86_400_000,
    commit: box.git('rev-parse', '--short', 'HEAD').trim(),
    command: 'node a.js …',
  });
});
