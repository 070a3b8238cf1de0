import { createRequire } from 'node:module';
import { expect, test } from 'vitest';

// dascov turns to these where its short way to an addon fails, as with musl, and for large files.
const require = createRequire(import.meta.url);

test.each([
  ['a.js', 'const a = /b/;', false],
  ['a.js', 'const a = /b/;', true],
  ['a.ts', 'const a: B = 1n;', true],
])('the carried part of oxc-parser parses %s, `%s`, as the whole does (binary: %s)', (path, source, rawTransfer) => {
  const { program } = require('#packages/oxc-parser/src-js/index.js').parseSync(path, source, { rawTransfer });
  expect(program).toEqual(require('oxc-parser').parseSync(path, source).program);
});
