import { symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { project, repository, tableRows, tracefile } from './support/project.js';

function withDascov(files) {
  const box = project({ ...files, 'node_modules/.keep': '' });
  symlinkSync(repository, box.path('node_modules/dascov'), 'junction');
  return box;
}

/** Runs a module that uses the API, and gives what it returns. */
function evaluate(files, body) {
  const box = withDascov({
    ...files,
    'use.mjs': `import * as dascov from 'dascov';\nconsole.log(JSON.stringify(await (async () => { ${body} })()));`,
  });
  const { stdout, stderr } = box.node(['use.mjs']);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

const app = {
  'app.js': `require('./b.js');\nexports.main = ([status]) => {\n  return Number(status);\n};`,
  'b.js': 'if (!process)\n  1;',
};

test('the package exports these functions and no others', () => {
  expect(evaluate({}, 'return Object.keys(dascov)')).toEqual([
    'currentCoverage',
    'formatLcov',
    'formatSummary',
    'measureScript',
    'readTracefile',
    'summarizeTracefile',
  ]);
});

test('a script is measured, and its coverage is formatted', () => {
  const result = evaluate(
    app,
    `
    const { coverage, status } = await dascov.measureScript('app.js', { args: ['3'] });
    const { formatLcov, formatSummary } = dascov;
    return { status, coverage, lines: coverage.totals('b.js').lines, all: formatLcov(coverage), one: formatLcov(coverage, { file: 'b.js' }),
      long: formatSummary(coverage), short: formatSummary(coverage, { functions: false }) };`,
  );
  expect(result).toMatchObject({
    status: 3,
    coverage: { files: ['app.js', 'b.js'], warnings: [], complete: true },
    lines: { hit: 1, found: 2 },
  });
  expect([result.all.match(/^SF.*/gm), result.one.match(/^SF.*/gm)]).toEqual([['SF:app.js', 'SF:b.js'], ['SF:b.js']]);
  expect(tableRows(result.long).filter((row) => !tableRows(result.short).includes(row))).toEqual([' main 1 0 100%']);
});

test('a tracefile is read, or summarized without excluded prefixes', () => {
  const files = { 'c.lcov': tracefile('a.js', [1, 0]) + tracefile('tests/b.js', [1]), 'cut.lcov': 'SF:a\nDA:1,1\n' };
  const [totals, summary, complete, refusal] = evaluate(
    files,
    `
    return [(await dascov.readTracefile('c.lcov')).totals(), await dascov.summarizeTracefile('c.lcov', { exclude: ['tests/'] }),
      (await dascov.readTracefile('cut.lcov')).complete, await dascov.readTracefile('absent').catch((error) => error.message)];`,
  );
  expect([totals, tableRows(summary).at(-1), complete]).toEqual([
    { lines: { hit: 2, found: 3 } },
    'TOTAL 1 1 50%',
    false,
  ]);
  expect(refusal).toBe('cannot find the coverage file absent');
});

test.each([[{}], [{ DASCOV_NO_MMAP: '1' }]])('a program that registers can ask for its coverage so far (%j)', (env) => {
  const box = withDascov({
    'self.mjs': `import { currentCoverage } from 'dascov';\nimport { f } from './f.cjs';\nconst show = () => console.log(currentCoverage().totals('f.cjs').functions.hit);\nshow();\nf();\nshow();`,
    'f.cjs': 'exports.f = () => 1;',
  });
  expect(box.node(['--import', 'dascov/register', 'self.mjs'], { env })).toMatchObject({
    stdout: '0\n1\n',
    stderr: '',
  });
  expect(box.leftovers()).toEqual([]);
  expect(box.node(['self.mjs']).stderr).toContain('node --import dascov/register');
});
