import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

const odd = 'a<b>&"|*,:%@me.js';
const files = {
  'c.lcov': tracefile(odd, [1, 0, null, 0, 1, 0], 'FN:1,f<T>& FNDA:1,f<T>& BRDA:1,0,0,1 BRDA:1,0,1,-'),
  diff: `--- a/${odd}\n+++ b/${odd}\n@@ -5,0 +6 @@\n+six\n`,
};

test('markdown gives verdicts, then the change, with paths as text', () => {
  const { stdout } = project(files).dascov('report c.lcov -r markdown --lines 40 --diff diff --changed 100');
  expect(stdout.split('\n').filter(Boolean).slice(0, 7)).toEqual([
    '## Coverage: failed',
    '- ❌ **Failed**: changed lines: 0% (0 of 1) is below the required 100%; 1 more line would pass',
    '- ✅ Passed: lines: 40% (2 of 5) meets the required 40%',
    '### Changed lines: 0% covered (0 of 1)',
    '| Changed file | Changed lines | Whole file | Missed changed lines |',
    '|---|---|---|---|',
    '| a&lt;b&gt;&amp;"\\|\\*,:%@<!---->me.js | 0% (0/1) | 40% | 6 |',
  ]);
});

test('markdown fits a pull-request comment, however large the project', () => {
  const paths = Array.from({ length: 2000 }, (_, i) => `${'_'.repeat(200)}/${i}.js`);
  const box = project({
    'c.lcov': paths.map((path) => tracefile(path, [0])).join(''),
    'base.lcov': paths.map((path) => tracefile(path, [0, 1])).join(''),
    diff: paths.map((path) => `--- a/${path}\n+++ b/${path}\n@@ -1 +1 @@\n-a\n+b\n`).join(''),
  });
  const { stdout } = box.dascov('report c.lcov -r markdown --lines 1 --per-file --diff diff --baseline base.lcov');
  expect(stdout.match(/^… and \d+ more$/gm)).toHaveLength(4);
  expect(Buffer.byteLength(stdout)).toBeLessThan(65_536);
});

test('github annotates joined ranges of missed lines, or only the changed ones', () => {
  const box = project(files);
  const file = 'a<b>&"|*%2C%3A%25@me.js';
  const six = `::warning file=${file},line=6,endLine=6,title=Not covered::Line 6 is not covered\n`;
  expect(box.dascov('report c.lcov -r github').stdout).toBe(
    `::warning file=${file},line=2,endLine=4,title=Not covered::Lines 2-4 are not covered\n${six}`,
  );
  expect(box.dascov('report c.lcov -r github --diff diff').stdout).toBe(six);
  const inWorkflow = box.dascov('report c.lcov -r github --lines 50', { env: { GITHUB_WORKSPACE: box.path('..') } });
  expect(inWorkflow.stdout).toMatch(/^::error title=Coverage::lines: 40%25 .*\n::warning file=project\/a</);
});

test.each([
  [
    'cobertura',
    'cobertura-coverage.xml',
    ({ packages }) => packages.package.classes.class,
    { filename: odd, name: odd, 'line-rate': '0.4', 'branch-rate': '0.5' },
  ],
  [
    'clover',
    'clover.xml',
    ({ project }) => project.file,
    { name: odd, metrics: { statements: '5', coveredstatements: '2', methods: '1' } },
  ],
])('%s from a tracefile is well-formed, and keeps names as they are', (name, file, find, expected) => {
  const box = project(files);
  box.dascov(`report c.lcov -r ${name}`);
  const xml = box.read(`coverage/${file}`);
  expect(XMLValidator.validate(xml)).toBe(true);
  expect(find(new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(xml).coverage)).toMatchObject(
    expected,
  );
});

test('json from a live run reads back to the same tracefile, and json-summary has its totals', () => {
  const box = project({
    'a.js': 'function f(a = 1) { if (a) return a && 2; }\nf(); f(0);\n/* istanbul ignore next */ f || f;\nf ? 1 : 2;',
  });
  box.dascov('run -r lcov -r json -r json-summary node a.js');
  expect(box.dascov('report coverage/coverage-final.json -r lcov=- --statements 100')).toMatchObject({
    status: 0,
    stdout: box.read('coverage/lcov.info'),
  });
  expect(JSON.parse(box.read('coverage/coverage-summary.json')).total).toMatchObject({
    statements: { total: 5, covered: 5 },
    branches: { total: 7, covered: 6 },
  });
});
