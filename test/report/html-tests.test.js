import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { unpackLines } from '../../src/report/html/page/test-data.ts';
import { ODD_NAME, testedProject } from './tested-project.js';

/** For each file and line of the page, the labels of its tests. Nothing, if the page has no tests. */
function shown(box) {
  const page = box.read('coverage/index.html');
  const block = (id) => JSON.parse(gunzipSync(Buffer.from(page.split(`id="${id}">`)[1].split('<')[0], 'base64')));
  if (!page.includes('id="catalogue"')) return undefined;
  const { labels, files } = block('catalogue');
  const allOf = ({ starts, inner }) => [...starts, ...inner];
  const linesAt = (number, place) =>
    allOf(unpackLines(block(`test-lines-${number}`)[place])).map(([line, set]) => [line, set.map((at) => labels[at])]);
  return Object.fromEntries(files.map(([path, ...at]) => [path, Object.fromEntries(linesAt(...at))]));
}

const [A, B] = ['test/a.test.js', 'test/b.test.js'];
const [ODD, PLUS, BOTH] = [`${A} > ${ODD_NAME}`, `${A} > plus`, `${B} > both`];
const MATH = { 1: [A, B], 2: [ODD, PLUS, BOTH], 3: [PLUS, BOTH], 4: [ODD], 5: [ODD], 6: [ODD], 8: [A, B] };

test('a run and a later report show the tests of each line, while its text is the same', () => {
  const box = testedProject();
  box.dascov(`run --per-test -r html -- node --test ${A} ${B}`);
  const live = shown(box);
  expect(live['lib/math.js']).toEqual(MATH);
  expect(box.dascov('report -r html').stderr).toMatch(/^dascov: wrote coverage.index\.html\n$/);
  expect(shown(box)).toEqual(live);

  box.write({ 'lib/text.js': `// new\n${box.read('lib/text.js')}` });
  expect(box.dascov('report -r html').stderr).toContain('no tests are shown for: lib/text.js');
  expect(shown(box)).toEqual({ 'lib/math.js': MATH });
});

test('shards add up, and a named index that is unusable is refused', () => {
  const box = testedProject();
  box.dascov(`run --per-test --index a.index -r lcov=a.lcov -- node --test ${A}`);
  box.dascov(`run --per-test --index b.index -r lcov=b.lcov -- node --test ${B}`);
  box.dascov('report a.lcov b.lcov -r html --index b.index --index a.index --index b.index');
  expect(shown(box)['lib/math.js']).toEqual(MATH);
  expect(box.dascov('report a.lcov -r html --index b.lcov')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('b.lcov is damaged, or is no index'),
  });
});

test("the last run is not shown with another run's index", () => {
  const box = testedProject();
  box.dascov(`run --per-test -- node --test ${A}`);
  box.dascov(`run --per-test --index b.index -- node --test ${B}`);
  expect(box.dascov('report -r html')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('older than the run'),
  });
  expect(shown(box)).toBeUndefined();
  box.dascov(`run -- node --test ${B}`);
  expect(box.dascov('report -r html').stderr).toMatch(/^dascov: wrote coverage.index\.html\n$/);
  expect(shown(box)).toBeUndefined();
});
