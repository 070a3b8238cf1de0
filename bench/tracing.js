// A run of minified code, traced back to its source: beside c8, and at one and ten times a size.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { check, inTurns, mb, ms, ROUNDS, table, timeNode, times } from './timing.js';
import { peers, tools, workspace } from './workspace.js';

const textOf = (path) => readFileSync(join(peers, path), 'utf8').replace(/^\/\/# sourceMappingURL=.*/m, '');
const copies = (count) => `(function () {\n${textOf('lodash/lodash.js')}\n})();\n`.repeat(count);
const SOURCES = {
  'lodash, twice': copies(2),
  'lodash, 20 times': copies(20),
  'typescript.js': textOf('typescript/lib/typescript.js'),
};

const row = table('Tracing a minified file, with a warm cache', ['Source', 'Size', 'dascov', 'c8', 'Ratio', 'Peak']);
for (const [name, source] of Object.entries(SOURCES)) {
  const place = workspace({ files: { 'src/a.js': source } });
  const build = { entryPoints: ['src/a.js'], outfile: 'dist/a.js', minify: true, sourcemap: true, logLevel: 'error' };
  buildSync({ ...build, absWorkingDir: place.dir });
  const run = (tool) => () => {
    rmSync(join(place.dir, tool), { recursive: true, force: true });
    const result = timeNode([...tools[tool], 'node', 'dist/a.js'], place);
    const lcov = readFileSync(join(place.dir, tool, 'lcov.info'), 'utf8');
    check(/^SF:src.a\.js$/m.test(lcov) && /^DA:\d+,[1-9]/m.test(lcov), `${tool} traced nothing`);
    return result;
  };
  run('dascov')();
  const { dascov, c8 } = inTurns({ dascov: run('dascov'), c8: run('c8') }, Math.min(ROUNDS, 3));
  const ratio = times(dascov.milliseconds / c8.milliseconds);
  row(
    name,
    `${(source.length / 1e6).toFixed(1)} MB`,
    ms(dascov.milliseconds),
    ms(c8.milliseconds),
    ratio,
    mb(dascov.megabytes),
  );
  place.remove();
}
