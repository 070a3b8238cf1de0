import fc from 'fast-check';
import { expect, test } from 'vitest';
import { addFile } from '../../src/coverage/merge.ts';
import { Sums } from '../../src/coverage/packed/sums.ts';
import { seeded } from '../support/seeded.js';
import { read, readPacked, tracefiles, write } from '../support/tracefiles.js';

function merge(...all) {
  const merged = new Map();
  for (const coverage of all) for (const file of coverage.values()) addFile(merged, file);
  return merged;
}

const mergedText = async (...texts) =>
  write(merge(...(await Promise.all(texts.map(async (text) => (await read(text)).coverage)))));

test('merging is commutative and associative', () =>
  fc.assert(
    fc.asyncProperty(tracefiles, tracefiles, tracefiles, async (...texts) => {
      const [a, b, c] = await Promise.all(texts.map(async (text) => (await read(text)).coverage));
      expect(merge(a, b)).toEqual(merge(b, a));
      expect(merge(merge(a, b), c)).toEqual(merge(a, merge(b, c)));
    }),
    seeded(200),
  ));

test('"no branches" and "branches not recorded" stay apart', async () => {
  const [none, unrecorded] = ['SF:a\nBRF:0\nend_of_record\n', 'SF:a\nend_of_record\n'];
  expect(await mergedText(unrecorded, unrecorded)).not.toContain('BRF');
  expect(await mergedText(unrecorded, none)).toContain('BRF:0');
});

test.each([
  ['-', '-', '-'],
  ['-', '0', '0'],
  ['2', '3', '5'],
  ['9007199254740991', '5', '9007199254740992'],
])('a branch taken %s and %s times was taken %s times', async (a, b, sum) => {
  const section = (taken) => `SF:a\nBRDA:1,0,0,${taken}\nend_of_record\n`;
  expect(await mergedText(section(a), section(b))).toContain(`BRDA:1,0,0,${sum}\n`);
});

test('totals without detail are not added up', async () => {
  const section = (hit) => `SF:a\nLF:10\nLH:${hit}\nend_of_record\n`;
  expect(await mergedText(section(7), section(6))).toContain('LF:10\nLH:7\n');
});

test('an MD5 is one checksum in hex and in base64, and another MD5 conflicts with it', () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array({ minLength: 16, maxLength: 16 }), fc.nat(127), async (bytes, bit) => {
      const md5 = Buffer.from(bytes);
      const other = Buffer.from(md5.map((byte, i) => (i === bit >> 3 ? byte ^ (1 << (bit & 7)) : byte)));
      const conflicts = async (...checksums) => {
        const lines = [];
        const sums = new Sums((_, line) => lines.push(line));
        for (const checksum of checksums) {
          const text = `SF:a\nDA:4,1,${checksum}\nend_of_record\n`;
          await readPacked(text, (file) => sums.add(file));
        }
        return lines;
      };
      const [hex, base64] = [md5.toString('hex'), md5.toString('base64')];
      expect(await conflicts(hex, hex.toUpperCase(), base64, base64.slice(0, 22), ` ${hex}`)).toEqual([]);
      expect(await conflicts(base64, other.toString('hex'))).toEqual([4]);
    }),
    seeded(50),
  ));
