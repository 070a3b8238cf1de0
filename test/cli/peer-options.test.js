import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/args/parse.ts';
import { PEER_OPTIONS, SYNONYMS } from '../../src/settings/nyc/options.ts';
import { expectRefusal, project, repository } from '../support/project.js';

test.each([
  ['--cache false node', { cache: false }],
  ['-c false node', { cache: false }],
  ['-c node', { cache: true }],
  ['-c ci.json node', { peer: { config: 'ci.json' } }],
  ['--checkCoverage=true --no-perFile node', { 'check-coverage': true, 'per-file': false }],
  [
    '-sar=lcov -rtext -o out node',
    { silent: true, peer: { a: true }, reporter: ['lcov', 'text'], 'report-dir': 'out' },
  ],
  ['--temp-directory t --cwd web node', { 'temp-dir': 't', root: 'web' }],
  ['--watermarks.lines=80 --watermarks.lines 95 node', { peer: { 'watermarks.lines': ['80', '95'] } }],
])('%s is read, up to the command', (line, values) => {
  expect(parseArguments(line.split(' '), 0)).toEqual({ values, words: [], program: ['node'] });
});

test.each([
  ['run --all true', ['run'], ['true']],
  ['run --all -- false x', ['run'], ['false', 'x']],
  ['--skip-full false app.js', ['false'], ['app.js']],
])('in %s, the word is no value', (line, words, program) => {
  expect(parseArguments(line.split(' '), 1)).toMatchObject({ words, program });
});

test.each([
  ['--exclude-node-modules=false', /--exclude-node-modules=false\. To measure a package/],
  ['--no-source-map', /--source-map=false/],
  ['--allowExternal', /--allow-external\. Give a folder/],
  ['--reporterOptions.text.file=x', /--reporter <name=file>/],
  ['--watermarks.lines=80', /a low and a high percentage for lines/],
  ['--nycrc-path absent.json', /cannot find the settings absent\.json/],
])('%s is refused', (flag, cause) => {
  expectRefusal(project({ 'a.js': '1;' }).dascov(`${flag} node a.js`), cause);
});

test('flags that change nothing are accepted', () => {
  const flags = '--instrument false --source-map false --exclude-node-modules --cache-dir c --merge-async -r none';
  expect(project({ 'a.js': '1;' }).dascov(`${flags} node a.js`)).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

test('the page on migrating lists each option under its fate', () => {
  const page = readFileSync(join(repository, 'docs/migrating.md'), 'utf8');
  const [works, idle, refused] = page
    .split(/^### .*/m)
    .slice(1)
    .map((part) =>
      [...part.matchAll(/^\| (`.*?`) \| (.*) \|$/gm)].flatMap(([, names, text]) =>
        names.split(', ').map((name) => [name.slice(1, -1), text.replaceAll('&lt;', '<')]),
      ),
    );
  const having = (...fates) => [...PEER_OPTIONS].filter(([, { fate }]) => fates.includes(fate));
  const names = (rows) => rows.map(([name]) => name).sort();
  expect(names(works)).toEqual(names([...having('same', 'works'), ...SYNONYMS]));
  expect(names(idle)).toEqual(names(having('idle')));
  expect(refused).toEqual(
    having('refused').map(([name, { always, instead }]) => [
      always === undefined ? name : `${name}=${!always}`,
      expect.stringContaining(instead),
    ]),
  );
});

test('teamcity prints service messages', () => {
  const { stdout } = project({ 'a.js': '1;\n2;' }).dascov('-r teamcity node a.js');
  expect(stdout).toContain("##teamcity[buildStatisticValue key='CodeCoverageAbsLCovered' value='2']");
});
