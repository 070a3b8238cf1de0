// The contents of a generated project's modules, in either syntax: 'commonjs' or 'module'.
import { posix } from 'node:path';

export function specifier(from, to) {
  const path = posix.relative(posix.dirname(from), to);
  return path.startsWith('../') ? path : `./${path}`;
}

export function importLine(syntax, name, from, to) {
  const path = JSON.stringify(specifier(from, to));
  if (syntax === 'commonjs') return `const ${name} = require(${path});\n`;
  return `import ${to.endsWith('.json') ? '' : '* as '}${name} from ${path};\n`;
}

/** Each declares `used`, and a call of it leaves a different share of the code uncovered. */
export const PROGRAMS = {
  'all covered': (type) => `function used(n${type}) {
  return n + 1;
}
`,
  'an unused function': (type) => `function used(n${type}) {
  return n > 5 ? unused(n) : n;
}
function unused(n${type}) {
  const twice = n * 2;
  return twice + 1;
}
`,
  branches: (type) => `function used(n${type}) {
  let sum = 0;
  for (let i = 0; i < n; i++) {
    sum += i;
  }
  if (n > 1) {
    return sum || n;
  }
  return -1;
}
`,
  'a class': (type) => `class View {
  render(n${type}) {
    return n > 0 ? 'some' : 'none';
  }
  size() {
    return 1;
  }
}
function used(n${type}) {
  return new View().size() + n;
}
`,
  'an ignored statement': (type) => `function used(n${type}) {
  /* istanbul ignore next -- @preserve */
  if (n < 0) {
    throw new Error('negative');
  }
  return n;
}
`,
  'an ignored side of an if': (type) => `function used(n${type}) {
  /* istanbul ignore if -- @preserve */
  if (n < 0) {
    throw new Error('negative');
  }
  return n;
}
`,
};

/** Files with nothing to call, by kind: the extension, if it is fixed, and the contents. */
export const WITHOUT_CODE = {
  empty: { text: '' },
  'a comment alone': { text: '// To be written.\n' },
  JSON: { extension: '.json', text: '{ "size": 1 }\n' },
  'types alone': { extension: '.ts', text: 'export interface Shape {\n  size: number;\n}\n' },
  declarations: { extension: '.d.ts', text: 'export declare function used(n: number): number;\n' },
  Markdown: { extension: '.md', text: '# Notes\n' },
};

/** `dependency` is the path of a module that this one loads. */
export function sourceText(syntax, { path, kind, dependency }) {
  if (kind in WITHOUT_CODE) return WITHOUT_CODE[kind].text;
  const start = dependency ? `${importLine(syntax, 'other', path, dependency)}other.used(1);\n` : '';
  const end = syntax === 'commonjs' ? 'module.exports = { used };\n' : 'export { used };\n';
  return start + PROGRAMS[kind](/\.[cm]?tsx?$/.test(path) ? ': number' : '') + end;
}

/** Two tests, `first` and `second`, that call each of the loaded sources. */
export function testText(syntax, runner, { path, loaded, mocked, fails }) {
  const calls = (n) => loaded.map(({ kind }, i) => (kind in PROGRAMS ? `  module${i}.used(${n});\n` : '')).join('');
  return [
    runner === 'vitest' ? "import { test, vi } from 'vitest';\n" : '',
    ...loaded.map((source, i) => importLine(syntax, `module${i}`, path, source.path)),
    mocked ? `${runner === 'vitest' ? 'vi' : 'jest'}.mock(${JSON.stringify(specifier(path, mocked.path))});\n` : '',
    `const modules = [${loaded.map((_, i) => `module${i}`).join(', ')}];\n`,
    `test('first', () => {\n${calls(1)}});\n`,
    `test('second', () => {\n${calls(3)}${fails ? "  throw new Error('meant to fail');\n" : ''}});\n`,
  ].join('');
}
