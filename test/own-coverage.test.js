// The measuring behind `npm run coverage`, on a small source folder in place of dascov's.
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { esbuildPlugin, readCoverage } from '../scripts/own-coverage/instrument.js';
import { project, readLcov } from './support/project.js';

const FILES = {
  'src/main.ts': `function sign(n: number): string {
  return n > 0 ? 'plus' : 'minus';
}
function neverCalled(): void {
  console.log('never');
}
if (process.argv[2] === 'never') neverCalled();
sign(Number(process.argv[2]));
process.kill(process.pid, 'SIGKILL');`,
  'src/unloaded.ts': 'export const unloaded = 1;',
};

async function builtProject() {
  const box = project(FILES);
  await build({
    entryPoints: [box.path('src/main.ts')],
    outfile: box.path('main.cjs'),
    bundle: true,
    minify: true,
    platform: 'node',
    plugins: [esbuildPlugin(box.dir)],
  });
  return box;
}

function judge(box) {
  box.write({ 'final.json': JSON.stringify(readCoverage(box.dir)) });
  const { status } = box.dascov('report final.json --lines 80 -r lcov=out.lcov');
  return { status, files: readLcov(box.read('out.lcov')) };
}

test('what never ran is missed and fails the gate, and what a killed process ran is hit', async () => {
  const box = await builtProject();
  box.node(['main.cjs', '1']);
  const { status, files } = judge(box);
  expect(files['src/main.ts']).toMatchObject({
    lines: { 2: 1, 5: 0, 7: 1, 8: 1, 9: 1 },
    functions: { sign: 1, neverCalled: 0 },
    branches: { 2: [[1, 0]], 7: [[0, 1]] },
  });
  expect(files['src/unloaded.ts'].lines).toEqual({ 1: 0 });
  expect(status).toBe(1);
});

test('the hits of several processes add up', async () => {
  const box = await builtProject();
  box.node(['main.cjs', '1']);
  box.node(['main.cjs', 'never']);
  const { status, files } = judge(box);
  expect(files['src/main.ts']).toMatchObject({ functions: { neverCalled: 1 }, branches: { 2: [[1, 1]] } });
  expect(status).toBe(0);
});

test('hits from before a source changed are refused', async () => {
  const box = await builtProject();
  box.write({ 'src/unloaded.ts': 'export const unloaded = 2;' });
  expect(() => readCoverage(box.dir)).toThrow('No tests have run');
});
