import { expect, test } from 'vitest';
import { printable } from '../../src/basics/messages.ts';
import { project, tracefile } from '../support/project.js';

test.each([
  ['::error::x', '\\x3a:error::x'],
  [' \u3000\u200b::error::x', ' \u3000\u200b\\x3a:error::x'],
  ['a\n::error::x', 'a\\x0a::error::x'],
  ['a/###vso[task.complete]', 'a/#\\x23#vso[task.complete]'],
  ['a ##[error] ##teamcity[b]', 'a \\x23#[error] \\x23#teamcity[b]'],
  ['std::vector #private[0]', 'std::vector #private[0]'],
])('%j is printed as %j', (name, shown) => {
  expect(printable(name)).toBe(shown);
});

test('no report or message prints a name as a command', () => {
  const names = ['::error::a.js', 'b/##vso[task.complete]b.js', "##teamcity[buildProblem description='c'].js"];
  const box = project({
    'base.lcov': names.map((name) => tracefile(name, [1])).join(''),
    'c.lcov': names.map((name) => tracefile(name, [0], 'FN:1,::error::f FNDA:0,::error::f')).join(''),
  });
  const reporters = '-r summary -r table -r markdown -r github';
  const { stdout, stderr } = box.dascov(
    `report c.lcov --baseline base.lcov --max-lost 0 --lines 1 --per-file ${reporters}`,
  );
  expect(stdout).toContain('file=%3A%3Aerror%3A%3Aa.js,');
  expect(stderr).toContain('  \\x3a:error::a.js:1');
  expect(stdout + stderr).not.toMatch(/^\s*::error::|##\w*\[/m);
});

test('XML keeps a name that a log would spell out', () => {
  const box = project({ 'c.lcov': tracefile('a.cc', [1], 'FN:1,::main FNDA:1,::main') });
  expect(box.dascov('report c.lcov -r cobertura=-').stdout).toContain('name="::main"');
});

test('annotations stop at ten of a level, with failed gates and the longest gaps first', () => {
  const scattered = Array.from({ length: 200 }, (_, i) => i % 2);
  const box = project({ 'c.lcov': tracefile('a.js', scattered) + tracefile('z.js', [0, 0, 0]) });
  const lines = box.dascov('report c.lcov --lines 50 --per-file -r github').stdout.trimEnd().split('\n');
  expect(lines[0]).toMatch(/^::error .*lines of z\.js/);
  expect(lines[1]).toMatch(/^::warning file=z\.js,line=1,endLine=3,/);
  expect(lines.slice(11)).toEqual(['::notice title=Coverage::91 more annotations not shown']);
});
