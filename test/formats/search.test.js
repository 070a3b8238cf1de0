import { join, relative } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { findInputs } from '../../src/formats/find.ts';
import { expectRefusal, project, tracefile } from '../support/project.js';
import { halfCovered } from './samples.js';

const { cobertura, jacoco, clover, go } = halfCovered;

function search(files) {
  const { dir } = project(files);
  const short = (paths) => paths.map((path) => relative(join(dir, 'out'), path).replaceAll('\\', '/'));
  let passedOver = [];
  const found = findInputs([join(dir, 'out')], [], (paths) => (passedOver = short(paths)));
  return { found: short(found.files), passedOver };
}

test('a search knows the formats by their content, and takes a blank file of a usual name', () => {
  const { found } = search({
    'out/a.xml': cobertura('a.py'),
    'out/b.xml.gz': gzipSync(jacoco('B.java')),
    'out/c.xml': clover('c.php'),
    'out/d.txt': go('d.go'),
    'out/junit.xml': `<testsuites><![CDATA[${cobertura('a.py')}]]></testsuites>`,
    'out/notes.txt': '',
    'out/shard/coverage.xml': '',
  });
  expect(found).toEqual(['a.xml', 'b.xml.gz', 'c.xml', 'd.txt', 'shard/coverage.xml']);
});

test('one run as Cobertura and as Clover counts once', () => {
  expect(search({ 'out/a.xml': clover('/app/a.js'), 'out/b.xml': cobertura('a.js') }).found).toEqual(['b.xml']);
});

test('where there is LCOV the other formats are left out, and those of other folders are named', () => {
  const files = {
    'out/web/lcov.info': tracefile('a.js', [1]),
    'out/web/clover.xml': clover('a.js'),
    'out/api/coverage.xml': cobertura('a.py'),
  };
  expect(search(files)).toEqual({ found: ['web/lcov.info'], passedOver: ['api/coverage.xml'] });
  expect(project(files).dascov('report out').stderr).toMatch(/Name these too: out.api.coverage\.xml/);
});

test('the formats merge with LCOV, and --append overwrites none of them', () => {
  const box = project({ 'a.xml': cobertura('a.py'), 'b.out': go('b.go'), 'c.lcov': tracefile('a.py', [0, 1]) });
  expect(box.dascov(['report', 'a.xml', 'b.out', 'c.lcov', '-r', 'totals']).stdout).toContain('3/4');
  for (const name of ['a.xml', 'b.out']) {
    const before = box.read(name);
    expectRefusal(box.dascov(['report', 'c.lcov', '--append', '-r', `lcov=${name}`]), /will not overwrite/);
    expect(box.read(name)).toBe(before);
  }
});
