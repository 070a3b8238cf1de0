import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { BUILT, BUNDLERS, build, bundlerProject, measured, NOTICE } from './bundlers.js';

const typed = {
  'src/main.ts': `import { view } from './view.tsx';
enum Size { Few = 1, Many = 9 }
for (const n of [Size.Few, Size.Few, Size.Many]) console.log(view(n));`,
  'src/view.tsx': `const React = { createElement: (tag: string, _: unknown, text: string) => tag + text };
export function view(n: number, unit: string = 'x'): string {
  if (n < 0) throw new RangeError();
  return <b>{n > 5 ? 'many' : unit}</b>;
}
export const unused = (): void => {};`,
};

const sign = `function sign(n) {
  return n < 0 ? '-' : '+';
}
console.log(sign(1), sign(2));
`;
const signCounts = { lines: { 2: 2, 4: 1 }, functions: { sign: 2 }, branches: { 2: [[0, 2]] } };

/** Reprints changed.js two lines lower, as each bundler lets a plugin or loader do before dascov. */
const CHANGE = `const change = (file, hasMap) => require('esbuild').transformSync(require('fs').readFileSync(file, 'utf8'),
  { banner: 'console.log("changed");\\n', sourcefile: file, sourcemap: hasMap && 'both' });
const mapped = (file) => { const { code, map } = change(file, !file.includes('blind')); return { code, map: map ? JSON.parse(map) : undefined }; };
module.exports = function () { const { code, map } = mapped(this.resourcePath); this.callback(null, code, map); };
module.exports.rollup = { name: 'change', enforce: 'pre', load: (id) => (id.includes('changed') ? mapped(id) : null) };
module.exports.esbuild = { name: 'change', setup: ({ onLoad }) => onLoad({ filter: /changed/ }, ({ path }) => ({ contents: mapped(path).code })) };`;
const rule = {
  more: `devtool: 'source-map', module: { rules: [{ test: /changed/, enforce: 'pre', loader: require.resolve('./change.cjs') }] }`,
};
const changing = {
  vite: { plugins: (own) => `require('./change.cjs').rollup, ${own}` },
  rollup: { plugins: (own) => `require('./change.cjs').rollup, ${own}` },
  webpack: rule,
  rspack: rule,
  esbuild: { plugins: (own) => `${own}, require('./change.cjs').esbuild` },
};

describe.each(BUNDLERS)('%s', (bundler) => {
  test('a minified build of TypeScript and JSX gives the records of a direct run', () => {
    const box = bundlerProject(typed);
    expect(build(box, bundler, { entry: 'src/main.ts' })).toMatchObject(BUILT);
    expect(readdirSync(box.path('dist')).sort()).toEqual(['dascov-layouts.json', 'main.cjs']);
    const files = measured(box);
    expect(files['src/view.tsx'].branches).toEqual({ 2: [[3]], 3: [[0, 3]], 4: [[1, 2]] });
    expect(files).toEqual(measured(box, 'node --import tsx src/main.ts'));
  });

  test('unless enabled, the build is as it is without the plugin', () => {
    const box = bundlerProject({ 'src/main.js': sign });
    build(box, bundler, { plugins: () => '...[]' });
    const bare = box.read('dist/main.cjs');
    expect(build(box, bundler, { options: '' })).toMatchObject({ status: 0, stderr: '' });
    expect([box.read('dist/main.cjs'), readdirSync(box.path('dist'))]).toEqual([bare, ['main.cjs']]);
  });

  test('a syntax error is for the bundler to report', () => {
    const { status, stderr } = build(bundlerProject({ 'src/main.js': 'const a = ;' }), bundler);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/main\.js/)]);
    expect(stderr).not.toMatch(/dascov: |dascov cannot/);
  });

  test('a file that was changed or compiled before is measured through its map, or else by comparing the texts', async () => {
    const { transformSync } = await import('esbuild');
    const compiled = transformSync(sign, { minify: true, sourcemap: true, sourcefile: '../../src/original.js' });
    const box = bundlerProject({
      'test/change.cjs': CHANGE,
      'src/main.js': `import './changed.js';\nimport './changed-blind.js';\nimport '../lib/compiled.js';`,
      'src/changed.js': sign,
      'src/changed-blind.js': sign,
      'src/original.js': sign,
      'lib/compiled.js': `${compiled.code}//# sourceMappingURL=maps/compiled.js.map`,
      'lib/maps/compiled.js.map': compiled.map,
    });
    const { stderr } = build(box, bundler, { ...changing[bundler], options: '{ enabled: true, istanbul: true }' });
    const lacking = 'is not in window.__coverage__, as it is measured through a source map';

    expect(stderr.replace(NOTICE, '').trim().split('\n').sort()).toEqual([
      `dascov: lib/compiled.js ${lacking}`,
      `dascov: src/changed-blind.js ${lacking}`,
      `dascov: src/changed.js ${lacking}`,
    ]);
    expect(measured(box)).toMatchObject({
      'src/changed.js': signCounts,
      'src/changed-blind.js': signCounts,
      'src/original.js': signCounts,
    });
  });
});

test('a file that an earlier plugin of esbuild took is named', () => {
  const box = bundlerProject({
    'test/change.cjs': CHANGE,
    'src/main.js': `import './changed.js';`,
    'src/changed.js': sign,
  });
  const { stderr } = build(box, 'esbuild', { plugins: (own) => `require('./change.cjs').esbuild, ${own}` });
  expect(stderr).toContain('src/changed.js is not instrumented: an earlier plugin loaded it. Put dascov first');
});

test('include and exclude choose the files', () => {
  const box = bundlerProject({
    'src/main.js': `import './a/in.js';\nimport './a/out.js';`,
    'src/a/in.js': sign,
    'src/a/out.js': sign,
  });
  build(box, 'esbuild', { options: `{ enabled: true, include: 'src/a/**', exclude: [/out\\.js$/] }` });
  expect(Object.keys(measured(box))).toEqual(['src/a/in.js']);
});
