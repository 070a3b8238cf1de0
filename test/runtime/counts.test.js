import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { project, repository } from '../support/project.js';

const folder = join(repository, 'fixtures/counts');
const programs = readdirSync(folder)
  .filter((name) => name !== 'README.md')
  .map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
const MARK = /\/\/ (runs .*)$/;

function markOf({ lines, functions, functionLines, branches }, line) {
  const calls = Object.keys(functions)
    .filter((name) => functionLines[name] === line)
    .map((name) => `${name}=${functions[name]}`);
  const arms = branches[line] ?? [];
  return [
    `runs ${lines[line] ?? '-'}`,
    calls.length && `calls ${calls.join(' ')}`,
    arms.length && `arms ${arms.join(' ')}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function expectMarks(source, file) {
  expect(source).toMatch(/\/\/ runs /);
  const measured = source.split('\n').map((text, i) => text.replace(MARK, () => `// ${markOf(file, i + 1)}`));
  expect(measured.join('\n')).toBe(source);
}

describe.each(['fast', 'istanbul'])('the %s engine', (engine) => {
  test.each(programs)('gives %s the counts that it states', (name, source) => {
    const { files, stderr, status } = project({ [name]: source }).measure(['node', name], {
      flags: ['--engine', engine],
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expectMarks(source, files[name]);
  });
});

describe('code that was compiled with a source map', () => {
  test.each(programs)('gives %s the counts that it states', (name, source) => {
    const loader = name.endsWith('ts') ? 'ts' : 'js';
    const { code } = transformSync(source, {
      loader,
      sourcefile: `../${name}`,
      sourcemap: 'inline',
      minifyWhitespace: true,
    });
    const compiled = `dist/${name.replace(/ts$/, 'js')}`;
    const { files, stderr } = project({ [name]: source, [compiled]: code }).measure(['node', compiled]);
    expect([stderr, Object.keys(files)]).toEqual(['', [name]]);
    expectMarks(source, files[name]);
  });
});
