import { expect, test } from 'vitest';
import { patternWarnings } from '../../src/coverage/pattern-warnings.ts';
import { selector } from '../../src/coverage/selection.ts';

const paths = ['src/a.js', 'test/b.js', 'testimonials/c.js', '{a,b}/d.js'];
const selection = (patterns) => ({ root: '/app', include: [], exclude: [], ...patterns });

test.each([
  [{ exclude: ['test'] }, [/--exclude test is a prefix, so it also drops testimonials\/\./]],
  [{ include: ['/app/test'] }, [/also takes testimonials\//]],
  [{ exclude: ['test/', 'src', './test*', 'absent'] }, []],
  [{ exclude: ['test', 'testimonials'] }, []],
  [{ include: ['src/', 'lib/'] }, [/--include lib\/ matches no file/]],
  [{ include: [{ glob: 'src' }, { glob: 'lib' }] }, []],
  [{ include: [{ glob: 'app' }, { glob: 'lib' }] }, [/\(app, lib\) matches no file/]],
])('%j draws the warnings %s', (patterns, expected) => {
  expect(patternWarnings(selection(patterns), paths)).toEqual(expected.map((text) => expect.stringMatching(text)));
});

test.each([
  ['{src,test}/', ['src/a.js', 'test/b.js']],
  ['test/{a,b}.js', ['test/b.js']],
  ['{a,b}/', ['{a,b}/d.js']],
])('braces make %s a glob as well as a prefix', (pattern, expected) => {
  const selects = selector(selection({ include: [pattern] }));
  expect(paths.filter((path) => selects(path))).toEqual(expected);
});
