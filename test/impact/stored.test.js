// fixtures/index-v1 has an index in format 1, and the files that it was recorded from. Never record it again.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { decodeIndex } from '../../src/impact/stored.ts';
import { recordable } from '../support/per-test.js';
import { repository } from '../support/project.js';

const fixture = (name) => readFileSync(join(repository, 'fixtures/index-v1', name));

test('an index in format 1 still answers who and affected', () => {
  const files = JSON.parse(fixture('project.json'));
  const box = recordable(files);
  box.write({ 'coverage/tests.index': fixture('tests.index') });
  const edited = (from, to) => ({ 'src/price.js': files['src/price.js'].replace(from, to) });

  expect(box.who('src/price.js:2')).toEqual([
    'test/net.test.js > net > leaves nothing of 0 €',
    'test/net.test.js > net > takes the tax off',
  ]);
  expect(box.who('src/price.js:5')).toEqual(['test/gross.test.js > adds the tax']);
  expect(box.dascov('who src/price.js:8').stderr).toContain('no test ran src/price.js:8');
  expect(box.affected(edited('* 1.2', '* 1.3'))).toEqual(['gross']);
  expect(box.affected(edited('exports.free', 'exports.gift'))).toEqual(['gross', 'net']);
});

test('an index is refused wherever it is cut or changed, and when it was saved as text', () => {
  const bytes = fixture('tests.index');
  const damaged = [
    ...Array.from(bytes, (_, at) => bytes.subarray(0, at)),
    ...Array.from(bytes, (byte, at) => Buffer.from(Uint8Array.from(bytes).with(at, byte ^ 1))),
    Buffer.from(bytes.toString('latin1').replaceAll('\n', '\r\n'), 'latin1'),
    Buffer.from(bytes.toString()),
    Buffer.concat([Buffer.from('\ufeff'), bytes]),
    Buffer.concat([bytes, Buffer.from('\n')]),
  ];
  for (const each of damaged) expect(() => decodeIndex('a.index', each)).toThrow('a.index is damaged');
});
