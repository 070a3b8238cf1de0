import { describe, expect, test, vi } from 'vitest';
import { PackedFile } from '../../src/coverage/packed/file.ts';
import { loadTracefiles } from '../../src/formats/load.ts';
import { InputMatcher } from '../../src/formats/paths/inputs.ts';
import { Tree } from '../../src/formats/paths/tree.ts';
import { expectRefusal, project, readLcov, tracefile } from '../support/project.js';

const words = (text) => text.split(' ').filter(Boolean);
const empty = (names) => Object.fromEntries(words(names).map((name) => [name, '']));
const lcov = (paths, counts = [1]) =>
  words(paths)
    .map((path) => tracefile(path, counts))
    .join('');
const numbered = (pattern, count) => Array.from({ length: count }, (_, i) => pattern.replace('#', i)).join(' ');

/** Where the paths of one input go, in their order, or else the message about a tie. */
function place(files, paths, { input = 'out/c', folder, rewrites, ...origin } = {}) {
  const box = project({ ...(typeof files === 'string' ? empty(files) : files), [input]: '' });
  const problems = [];
  const places = new Map(folder ? [[box.path(input), folder]] : []);
  const inputMatcher = new InputMatcher({ root: box.dir, places, rewrites }, 1, problems, () => {});
  const placed = new Map();
  const { take, end } = inputMatcher.open(
    box.path(input),
    (file, path) => placed.set(file, path),
    () => true,
  );
  const sections = words(paths).map((path) => new PackedFile(path.replace('ROOT', box.dir), {}));
  const sources = words(origin.sources ?? '').map((source) => source.replace('ROOT', box.dir));
  for (const section of sections) take(section, { format: 'lcov', ...origin, sources });
  end();
  const tie = /equally: (.*?)\. Say/.exec(problems[0]?.text ?? '');
  return tie ? `tie: ${tie[1]}` : sections.map((section) => placed.get(section)).join(' ');
}

describe('a path', () => {
  const repository = 'index.js p/web/index.js p/web/src/view.js p/web/src/main.js p/api/src/main.js p/api/src/route.js';

  test.each([
    ['src/view.js', 'p/web/src/view.js'],
    ['.\\src\\view.js src\\main.js', 'p/web/src/view.js p/web/src/main.js'],
    ['index.js src/view.js', 'p/web/index.js p/web/src/view.js'],
    ['src/view.js src/generated.js', 'p/web/src/view.js p/web/src/generated.js'],
    ['index.js', 'index.js'],
    ['src/main.js', 'tie: p/api, p/web'],
    ['src/view.js src/main.js src/route.js', 'tie: p/api, p/web'],
    ['../src/view.js', 'p/web/src/view.js'],
    ['../api/src/main.js', 'p/api/src/main.js'],
    ['src/view.js ../api/src/main.js', 'p/web/src/view.js p/api/src/main.js'],
    ['../src/main.js', 'tie: p/api, p/web'],
    ['/ci/9/p/web/index.js', 'p/web/index.js'],
    ['/ci/9/index.js /ci/9/p/api/src/main.js /ci/9/gone.js', 'index.js p/api/src/main.js gone.js'],
    ['/app/src/view.js /app/index.js', 'p/web/src/view.js p/web/index.js'],
    ['/app/src/main.js', 'tie: p/api, p/web'],
    [
      'd:\\a\\p\\web\\index.js D:\\a\\index.js \\\\?\\d:\\a\\p\\api\\src\\main.js',
      'p/web/index.js index.js p/api/src/main.js',
    ],
    [
      '/1/p/web/index.js /2/p/web/index.js C:/p/web/index.js D:/p/web/index.js',
      Array(4).fill('p/web/index.js').join(' '),
    ],
    ['/ci/p/gone/src/view.js', '/ci/p/gone/src/view.js'],
    ['/ci/node_modules/x/index.js', '/ci/node_modules/x/index.js'],
    ['ROOT/index.js /opt/library/view.js', 'index.js /opt/library/view.js'],
    ['/ci/p/web/index.js /opt/library/index.js', 'p/web/index.js /opt/library/index.js'],
    ['view.js b.js c.js d.js', 'view.js b.js c.js d.js'],
    ['lib/a.js /ci/b.js', 'lib/a.js /ci/b.js'],
    ['project/index.js', 'index.js'],
  ])('%s goes to %s', (paths, expected) => expect(place(repository, paths)).toBe(expected));

  test.each([
    ['NFC', 'NFD'],
    ['NFD', 'NFC'],
  ])('takes the accents of the disk, in %s, for its own in %s', (disk, written) => {
    const file = 'web/é/café.js'.normalize(disk);
    for (const path of ['web/é/café.js', 'é/café.js', '/ci/web/é/café.js', 'ROOT/web/é/café.js'])
      expect(place(file, path.normalize(written))).toBe(file);
  });

  test('goes to the source, and not to a copy that git ignores', () => {
    const files = empty('api/shop/pay.py api/build/lib/shop/pay.py');
    expect(place(files, 'shop/pay.py')).toBe('tie: api, api/build/lib');
    expect(place({ ...files, 'api/.gitignore': 'build/' }, 'shop/pay.py')).toBe('api/shop/pay.py');
  });

  test('that both the root and the package around its tracefile have is a tie', () => {
    expect(place('a.js web/a.js web/package.json', 'a.js', { input: 'web/coverage/c' })).toBe('tie: ., web');
  });

  test('that is longer than any file has stays as it is', () => {
    const path = `${'a/'.repeat(50_000)}a.js`;
    expect(place('a.js', path)).toBe(path);
  });

  test('is rewritten first', () => {
    const rewrites = [{ from: 'lib', to: 'src' }];
    expect(place('web/src/a.js api/lib/a.js', 'lib/a.js', { rewrites })).toBe('web/src/a.js');
  });

  test.each([
    ['src/main.js gone.js', 'p/api/src/main.js p/api/gone.js'],
    ['/app/src/main.js', 'p/api/src/main.js'],
    ['main.js', 'p/api/src/main.js'],
    ['p/api/src/main.js', 'p/api/src/main.js'],
    ['../web/index.js', 'p/web/index.js'],
    ['index.js', 'p/api/index.js'],
  ])('%s, placed in p/api, goes to %s', (paths, expected) => {
    expect(place(repository, paths, { folder: 'p/api' })).toBe(expected);
  });

  test('settles a tie, however late in a long tracefile it comes', () => {
    const files = `${numbered('a/#.js', 250)} ${numbered('b/#.js', 251)}`;
    expect(place(files, numbered('#.js', 251))).toBe(numbered('b/#.js', 251));
  });

  test('is found after many that are nowhere', () => {
    expect(place('web/a.js', `${numbered('/usr/include/#.h', 250)} /ci/web/a.js`)).toMatch(/ web\/a\.js$/);
  });

  test.each(['src/a.js', '/ci/src/a.js', 'ROOT/src/a.js', `${numbered('src/#.js', 20)} gone.js`])(
    'that fits the root needs no search (%#)',
    (paths) => {
      const search = vi.spyOn(Tree.prototype, 'endingIn');
      expect(place(`src/a.js web/src/a.js ${numbered('src/#.js', 20)}`, paths)).toMatch(/^src\//);
      expect(search).not.toHaveBeenCalled();
      search.mockRestore();
    },
  );
});

test.each([
  ['/b/9/api/other /b/9/api/shop', 'pay.py tax.py', 'api/shop/pay.py api/other/tax.py'],
  ['ROOT/api/other ROOT/api/shop', 'pay.py tax.py', 'api/shop/pay.py api/other/tax.py'],
  ['ROOT/api/shop', 'pay.py gone.py', 'api/shop/pay.py api/shop/gone.py'],
  ['C:\\b\\api\\', 'shop\\pay.py', 'api/shop/pay.py'],
  ['/app/shop', 'pay.py', 'api/shop/pay.py'],
  ['shop', 'pay.py', 'api/shop/pay.py'],
  ['--source', 'shop/pay.py', 'api/shop/pay.py'],
  ['/b', '/b/api/shop/pay.py', 'api/shop/pay.py'],
  ['/b/api/other /b/api/shop', 'init.py', 'tie: api/other, api/shop'],
  ['ROOT/api/other ROOT/api/shop', 'init.py', 'tie: api/other, api/shop'],
  ['/x/shop /y/other', 'pay.py tax.py', 'api/shop/pay.py api/other/tax.py'],
  ['/b/elsewhere', 'x.py', 'x.py'],
])("Cobertura's sources %s take %s to %s", (sources, paths, expected) => {
  const files = 'pay.py api/shop/pay.py api/shop/init.py api/other/tax.py api/other/init.py';
  expect(
    place(sources.includes('api') ? files : files.slice('pay.py '.length), paths, { format: 'cobertura', sources }),
  ).toBe(expected);
});

test.each([
  ['o/Cart.java o/Pay.java', {}, 'a/src/main/java/o/Cart.java b/src/main/java/o/Pay.java'],
  ['o/Made.java', {}, 'a/target/generated-sources/x/o/Made.java'],
  ['o/Util.java', {}, 'tie: a, b'],
  ['o/Util.java o/Pay.java', {}, 'b/src/main/java/o/Util.java b/src/main/java/o/Pay.java'],
  ['o/Util.java', { group: 'b' }, 'b/src/main/java/o/Util.java'],
  ['o/Util.java', { input: 'b/target/site/jacoco.xml' }, 'b/src/main/java/o/Util.java'],
  ['o/Util.java', { folder: 'b' }, 'b/src/main/java/o/Util.java'],
  ['o/ui/View.kt o/db/View.kt', {}, 'a/src/main/kotlin/View.kt a/src/main/kotlin/store/View.kt'],
  ['o/lib/View.kt o/Lazy.kt', {}, 'o/lib/View.kt o/Lazy.kt'],
  ['Main.java', {}, 'b/src/main/java/Main.java'],
])("JaCoCo's %s with %o goes to %s", (paths, options, expected) => {
  const files = {
    ...empty('a/src/main/java/o/Cart.java a/src/test/java/o/Cart.java a/target/generated-sources/x/o/Cart.java'),
    ...empty('a/src/main/java/o/Util.java b/src/main/java/o/Util.java b/src/main/java/o/Pay.java'),
    ...empty('a/target/generated-sources/x/o/Made.java b/src/main/java/Main.java'),
    'a/src/main/java/o/Main.java': 'package o;',
    'a/src/main/kotlin/View.kt': '/*\npackage o.db\n*/\npackage o.ui\n',
    'a/src/main/kotlin/store/View.kt': 'package o.`db`\n',
  };
  expect(place(files, paths, { format: 'jacoco', ...options })).toBe(expected);
});

test.each([
  ['x.io/m/a.go x.io/m/gone.go', {}, 'a.go gone.go'],
  ['x.io/m/v2/a.go x.io/m/tools/a.go', {}, 'next/a.go dev/tools/a.go'],
  ['x.io/m/a.go y.io/lib/a.go', {}, 'a.go y.io/lib/a.go'],
  ['x.io/more/a.go', {}, 'x.io/more/a.go'],
  ['x.io/m/v2/a.go', { format: 'cobertura', sources: '/go/src' }, 'next/a.go'],
  ['app/a.go', {}, 'tie: one, two'],
  ['app/a.go app/b.go', {}, 'two/a.go two/b.go'],
  ['app/a.go', { folder: 'one' }, 'one/a.go'],
])("Go's %s with %o goes to %s", (paths, options, expected) => {
  const files = {
    ...empty('a.go next/a.go dev/tools/a.go one/a.go two/a.go two/b.go'),
    'go.mod': '// The module of all.\nmodule x.io/m // here\n',
    'next/go.mod': 'module "x.io/m/v2"\r\n',
    'dev/tools/go.mod': 'module x.io/m/tools',
    'one/go.mod': 'module app\n',
    'two/go.mod': 'module app\n',
  };
  expect(place(files, paths, { format: 'go', ...options })).toBe(expected);
});

describe('artifacts of two packages with the same path', () => {
  const files = {
    ...empty('p/a/src/index.js p/b/src/index.js'),
    'got/1/lcov.info': lcov('src/index.js', [1]),
    'got/n=2/lcov.info': lcov('src/index.js', [0]),
  };
  const counts = ({ stdout }) => Object.entries(readLcov(stdout)).map(([path, { lines }]) => `${path} ${lines[1]}`);
  const apart = ['p/a/src/index.js 1', 'p/b/src/index.js 0'];

  test('stay apart, and pass no gate', () => {
    const result = project(files).dascov('report got --lines 1 -r lcov=-');
    expectRefusal(result, /fit src\/index\.js equally: p\/a, p\/b\. Say which, as in: --place got.1.lcov\.info=p\/a/);
    expect(counts(result)).toEqual(['got/1/lcov.info/src/index.js 1', 'got/n=2/lcov.info/src/index.js 0']);
  });

  test('go where the closest --place says', () => {
    const result = project(files).dascov('report got --place got/n=2=p/b --place got=p/a -r lcov=-');
    expect([counts(result), result.stderr]).toEqual([apart, '']);
  });

  test('go where the settings say, from any folder', () => {
    const settings = JSON.stringify({ dascov: { place: ['got=p/b', 'got/1=p/a'] } });
    const box = project({ ...files, 'package.json': settings });
    expect(counts(box.dascov('report . --root .. -r lcov=-', { cwd: 'got' }))).toEqual(apart);
  });

  test('may be a baseline, or standard input', () => {
    const box = project(files);
    const line = 'report - --place=-=p/a --baseline got/1 --max-lost 0';
    const input = lcov('src/index.js', [0]);
    expectRefusal(box.dascov(line, { input }), /--place got.1.lcov\.info=/);
    const { status, stderr } = box.dascov(`${line} --place got/1=p/a`, { input });
    expect([status, stderr]).toEqual([1, expect.stringContaining('p/a/src/index.js:1')]);
    expect(stderr).not.toContain('warning');
  });

  test('are no tie where they are left out', async () => {
    const box = project(files);
    const options = { root: box.dir, include: [], exclude: ['index.*'] };
    expect((await loadTracefiles([box.path('got/1/lcov.info')], options)).problems).toEqual([]);
  });

  test.each([
    ['got', /--place takes <input>=<folder>/],
    ['got=p/c', /p\/c is not a folder of the project/],
    ['got=..', /\.\. is not a folder of the project/],
    ['gto=p/a', /--place gto=p\/a names none of the inputs/],
  ])('are not placed by --place %s', (text, message) => {
    expectRefusal(project(files).dascov(`report got --lines 1 --place ${text}`), message);
  });
});
