import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { expect, test } from 'vitest';
import { expectRefusal, project, readLcov } from '../support/project.js';

/** Bundles, instruments and runs a program as nyc does. */
function withRawData(changeMap = (map) => map) {
  const box = project({
    'src/a.ts': "import { one } from 'one';\ntype N = number;\nconst pick = (): N =>\n  2;\nif (one() > 1)\n  pick();",
    'node_modules/one/index.js': 'export const one = () => 1;',
  });
  const outfile = box.path('dist/a.js');
  buildSync({ entryPoints: [box.path('src/a.ts')], outfile, bundle: true, sourcemap: 'external', format: 'esm' });
  const context = {};
  runInNewContext(createInstrumenter().instrumentSync(box.read('dist/a.js'), outfile), context);
  const inputSourceMap = changeMap(JSON.parse(box.read('dist/a.js.map')));
  box.write({ 'raw/out.json': JSON.stringify({ [outfile]: { ...context.__coverage__[outfile], inputSourceMap } }) });
  return box;
}

test("raw data is reported as the project's sources", () => {
  const files = readLcov(withRawData().dascov('report raw -r lcov=-').stdout);
  expect(Object.keys(files)).toEqual(['src/a.ts']);
  expect(files['src/a.ts'].lines).toEqual({ 3: 1, 4: 0, 5: 1, 6: 0 });
});

test("raw data merges with dascov's own, whatever the map made of its columns", () => {
  const box = withRawData();
  box.dascov('run --all -n src/ -r json=own.json node -e 0');
  expect(box.dascov('report raw own.json -r totals').stdout).toMatch(/50% +2\/4\n.*0% +0\/2\n.*0% +0\/1\n/);
});

test('a damaged source map fails a gate', () => {
  expectRefusal(withRawData(() => 'not a map').dascov('report raw --lines 0'), /its source map is damaged/);
});
