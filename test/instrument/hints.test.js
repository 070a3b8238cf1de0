import { describe, expect, test } from 'vitest';
import { instrument } from '../../src/instrument/instrument.ts';
import { describeLayout } from '../support/engines.js';

/** The calls such as `a()` that are still a statement or a branch arm of their own. */
function counted(source) {
  const [fast, reference] = ['fast', 'istanbul'].map((engine) => instrument(source, { path: 'a.jsx', engine }).layout);
  expect(describeLayout(fast)).toEqual(describeLayout(reference));
  const lines = source.split('\n');
  const spans = [...fast.statements, ...fast.branches.flatMap(({ arms }) => arms)].map(({ span }) => span);
  const names = spans.map((span) => span && /^(?:\{ )?(\w)\(\)/.exec(lines[span[0] - 1].slice(span[1]))?.[1]);
  return [...new Set(names)].sort().join('');
}

describe.each(['istanbul', 'c8', 'v8', 'node:coverage'])('%s', (dialect) => {
  test.each([
    ['<p>\n{/* NEXT */}\n{x ? a() : b()}\n{x ? c() : d()}\n</p>', 'cd'],
    ['<p>{/* NEXT */}{x ? a() : b()}{x ? c() : d()}</p>', 'cd'],
    ['<p>\n{/* NEXT */}\n{/* why */}\n<b on={() =>\na()} />\n{x ? c() : d()}\n</p>', 'cd'],
    ['<p>\n{\n// NEXT\n}\n{x ? a() : b()}\n{x ? c() : d()}\n</p>', 'cd'],
    ['if (x) {/* NEXT */}\na();', 'a'],
    ['/*! NEXT */\na();\nb();', 'b'],
    ['/** NEXT */\na();\nb();', 'b'],
    ['/**\n * NEXT\n */\na();\nb();', 'b'],
    ['/* NEXT -- @preserve */\na();\nb();', 'b'],
    ['try { a() } /* NEXT */ catch (e) {\nb();\n} finally { c() }', 'ac'],
    ['try { a() }\n// NEXT\ncatch {\nb();\n}\nc();', 'ac'],
    ['try { a() } catch { b() } /* NEXT */ finally {\nc();\n}\nd();', 'abd'],
    ['if (x) { a() } /* NEXT */ else {\nb();\n}\nc();', 'ac'],
    ['if (x) { a() }\n/* NEXT */\nelse if (y) b();\nelse c();\nd();', 'ad'],
    ['if (x) { a() } /* ELSE */ else { b() }', 'a'],
    ['/*! ELSE */\nif (x) { a() } else { b() }', 'a'],
    ['switch (x) {\ncase 1: a();\n/* NEXT */\ncase 2:\nb();\ndefault: c();\n}', 'ac'],
  ])('in %j, both engines count %j', (source, expected) => {
    expect(counted(source.replace(/NEXT|ELSE/, (word) => `${dialect} ignore ${word.toLowerCase()}`))).toBe(expected);
  });
});

test('a JSX hint after code means its own line', () => {
  expect(counted('<p>\n{x ? a() : b()} {/* c8 ignore next */}\n{x ? c() : d()}\n</p>')).toBe('cd');
});
