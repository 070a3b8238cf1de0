import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/basics/messages.ts';
import { seeded } from '../support/seeded.js';
import { read, tracefiles, write } from '../support/tracefiles.js';

/** The detail records that dascov writes for one section's records. */
async function rewritten(records, options) {
  const { coverage, damage } = await read(`SF:a\n${records.join('\n')}\nend_of_record\n`);
  expect(damage).toEqual([]);
  return write(coverage, options)
    .split('\n')
    .filter((line) => /^(?:FN|FNDA|BRDA|DA):/.test(line));
}

test.each([
  ['lines in any order, repeated, with checksums', ['DA:9,1,abc', 'DA:2,0', 'DA:9,2'], ['DA:2,0', 'DA:9,3']],
  [
    'exponent, negative and huge counts',
    ['DA:1,1e+3', 'DA:2,-4', 'DA:2,1', 'DA:3,18446744073709551615'],
    ['DA:1,1000', 'DA:2,1', 'DA:3,9007199254740992'],
  ],
  ['line 0 and a very large line', ['DA:0,1', 'DA:4000000000,1'], ['DA:4000000000,1']],
  [
    'end lines and commas in names',
    ['FN:1,5,f(a, b)', 'FN:7,2d', 'FNDA:2,f(a, b)'],
    ['FN:1,f(a, b)', 'FN:7,2d', 'FNDA:2,f(a, b)', 'FNDA:0,2d'],
  ],
  [
    'a count before its function, and one without',
    ['FNDA:2,f', 'FN:3,f', 'FNDA:1,g'],
    ['FN:1,g', 'FN:3,f', 'FNDA:1,g', 'FNDA:2,f'],
  ],
  ['namesakes', ['FN:1,f', 'FN:5,f', 'FNDA:0,f', 'FNDA:3,f'], ['FN:1,f', 'FN:5,f@5', 'FNDA:0,f', 'FNDA:3,f@5']],
  ['functions of one line, in their order', ['FN:1,z', 'FN:1,a'], ['FN:1,z', 'FN:1,a', 'FNDA:0,z', 'FNDA:0,a']],
  ['aliases', ['FNL:0,2,4', 'FNA:0,1,f<int>', 'FNA:0,2,f<T>'], ['FN:2,f<T>', 'FNDA:3,f<T>']],
  [
    'text and exception branch ids',
    ['BRDA:1,0,to 3, or 4,1', 'BRDA:1,0,exit,-', 'BRDA:1,e0,2,0'],
    ['BRDA:1,0,0,-', 'BRDA:1,0,1,1', 'BRDA:1,1,0,0'],
  ],
  [
    'unreachable branches, and one on line 0',
    ['BRDA:2,U0,0,0', 'BRDA:0,0,0,1', 'BRDA:1,0,0,0'],
    ['BRDA:1,0,0,1', 'BRDA:1,1,0,0'],
  ],
  ['comments, blanks and spaces', ['# note', '', ' DA: 1, 2 ', 'VER:3'], ['DA:1,2']],
])('reads %s', async (_, records, expected) => {
  expect(await rewritten(records)).toEqual(expected);
});

test('many functions with long names keep their names and counts', async () => {
  const section = (file, size) => {
    const names = Array.from({ length: size }, (_, i) => `${'n'.repeat(200)}${file}_${i}`);
    const records = [
      ...names.map((name, i) => `FN:${i + 1},${name}`),
      ...names.map((name, i) => `FNDA:${i + 1},${name}`),
    ];
    return `TN:\nSF:${file}\n${records.join('\n')}\nFNF:${size}\nFNH:${size}\nLF:0\nLH:0\nend_of_record\n`;
  };
  const text = [2400, 5000, 2, 2450, 30].map((size, file) => section(file, size)).join('');
  expect(write((await read(text)).coverage) === text).toBe(true);
});

test('a plain record means what it does with spaces around it', () =>
  fc.assert(
    fc.asyncProperty(tracefiles, async (text) => {
      const [plain, spaced] = [await read(text), await read(text.replaceAll('\n', ' \n '))];
      expect(plain).toEqual(spaced);
    }),
    seeded(300),
  ));

test.each([
  ['DA:999999999,999999999', 'DA:999999999,999999999'],
  ['DA:1,4294967297', 'DA:1,4294967297'],
  ['DA:4294967295,1', 'DA:4294967295,1'],
  ['DA:007,010', 'DA:7,10'],
  ['BRDA:1,4294967297,2,4294967297', 'BRDA:1,4294967297,2,4294967297'],
])('no digit of %s is lost', async (record, expected) => {
  expect(await rewritten([record])).toEqual([expected]);
});

test('strict output makes each line agree with its branches', async () => {
  const records = [
    'BRDA:1,0,0,0',
    'BRDA:2,0,0,2',
    'BRDA:3,0,0,1',
    'BRDA:3,0,1,2',
    'BRDA:4,0,0,1',
    'DA:1,1',
    'DA:2,0',
    'DA:4,9',
  ];
  expect((await rewritten(records, { strict: true })).slice(5)).toEqual(['DA:1,0', 'DA:2,2', 'DA:3,3', 'DA:4,9']);
});

test('wrong totals are recounted, and bare ones are used', async () => {
  const { coverage } = await read('SF:a\nDA:1,1\nLF:9\nLH:0\nFNF:4\nFNH:3\nend_of_record\n');
  expect(write(coverage)).toBe('TN:\nSF:a\nFNF:4\nFNH:3\nDA:1,1\nLF:1\nLH:1\nend_of_record\n');
});

test('quirks and unknown records get one warning for each kind', async () => {
  const { warnings, damage } = await read(
    'SF:a\nDA:1,-1\nDA:2,-1\nMCDC:1,2,t,1,0,a\nMCDC:1,2,f,1,0,a\nBFH:0\nend_of_record\n',
  );
  expect(damage).toEqual([]);
  expect(warnings).toEqual([
    'in.lcov:2: negative counts were read as 0 (2 in all)',
    'in.lcov: unknown records were passed over: BFH',
  ]);
});

test('a name that cannot be Windows-1252 gets a warning', async () => {
  const { warnings, damage } = await read(Buffer.from('SF:\xf4\xe0\xe9\xeb.c\nDA:1,1\nend_of_record\n', 'latin1'));
  expect([warnings, damage]).toEqual([[expect.stringMatching(/^in.lcov:1: names .* another code page/)], []]);
});

describe('a file as people pass it on', () => {
  const [first, second] = [
    'TN:\nSF:€/café.js\nFN:1,naïve\nFNDA:1,naïve\nDA:1,1\nend_of_record\n',
    'SF:b.js\nBRDA:1,0,0,-\nDA:1,0\nend_of_record\n',
  ];
  const clean = first + second;
  const utf16 = Buffer.from(`\ufeff${clean}`, 'utf16le');
  test.each([
    ['byte-order marks', `\ufeff${first}\ufeff${second}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['UTF-16 without a mark', utf16.subarray(2)],
    ['Windows-1252', Buffer.from(clean.replace('€', '\x80'), 'latin1')],
    ['gzip of UTF-16', gzipSync(utf16)],
    ['joined gzip files', Buffer.concat([gzipSync(first), gzipSync(second)])],
    ['console text', `{"level":30}\nERROR: 1 test\n${first}---|---\n\x1b[0m${second}FN: done\n`],
    ['no newline between or after', first.trim() + second.trim()],
  ])('reads the same with %s, however it is cut into chunks', async (_, content) => {
    const expected = [write((await read(clean)).coverage), [], []];
    for (const size of [1, 7, Infinity]) {
      const { coverage, warnings, damage } = await read(content, size);
      expect([write(coverage), warnings, damage]).toEqual(expected);
    }
  });
});

test.each([
  ['SF:a\nDA:1,1\nDA:x,1\nDA:3,1\nend_of_record\n', 'in.lcov:3: cannot read this record: DA:x,1'],
  ['SF:a\nDA:1,1\nA2,1\nend_of_record\n', 'in.lcov:3: cannot read this record: A2,1'],
  ['SF:a\nDA:1,1\n', 'in.lcov:2: the file is cut short: a has no end_of_record'],
  [
    'SF:a\nDA:1,1\nSF:b\nend_of_record\n',
    'in.lcov:3: the section before this one is cut short: a has no end_of_record',
  ],
  ['SF:a\nDA:1,1\nDA:2,1SF:b\nend_of_record\n', 'in.lcov:3: cannot read this record: DA:2,1SF:b'],
  ['DA:1,1\nSF:a\nDA:1,1\nend_of_record\n', 'in.lcov:1: a record stands outside any section: DA:1,1'],
  [gzipSync('SF:a\nDA:1,1\nend_of_record\n').subarray(0, -4), 'in.lcov:3: the gzip data is cut short'],
])('damage is placed, and the rest is kept: %#', async (content, message) => {
  const { coverage, damage } = await read(content);
  expect(damage).toEqual([message]);
  expect(write(coverage)).toContain('DA:1,1');
});

test.each([
  ['', /is empty/],
  ['<?xml version="1.0"?><report/>', /is XML/],
  ['a.go:1.1,2.2 1 1', /without its first line/],
  ['{"total":{"lines":{}}}', /json-summary/],
  ['{"a.js":{"statementMap"', /damaged JSON/],
  ['const a = 1;', /not LCOV/],
  [Buffer.from([0x7f, 0x45, 0x4c, 0x46, 0, 0, 0]), /binary/],
])('what is not LCOV is named: %j', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test('an endless line and a gzip bomb are refused', async () => {
  await expect(read(Buffer.alloc(17 * 2 ** 20, 'x'), 2 ** 20)).rejects.toThrow(/in.lcov:1: a line is over the limit/);
  const packed = gzipSync(Buffer.alloc(2 ** 24, `#${' '.repeat(2 ** 14)}\n`));
  await expect(read(Buffer.concat(Array(20).fill(packed)))).rejects.toThrow(/unpacks past the limit/);
});

test("istanbul's JSON gives the records that its own LCOV reporter would", async () => {
  const at = (line, column = 0) => ({ start: { line, column }, end: { line, column: null } });
  const file = {
    statementMap: { 0: at(1), 1: at(1, 9), 2: at(2) },
    s: { 0: 1, 1: 4, 2: 0 },
    fnMap: { 0: { name: 'f', decl: at(1), loc: at(1) } },
    f: { 0: 4 },
    branchMap: { 3: { type: 'if', loc: at(1), locations: [at(1), { start: {}, end: {} }] } },
    b: { 3: [0, 4] },
  };
  const { coverage, damage } = await read(JSON.stringify({ 'a.js': file, 'b.js': { ...file, s: {} } }));
  expect(write(coverage)).toBe(
    'TN:\nSF:a.js\nFN:1,f\nFNDA:4,f\nFNF:1\nFNH:1\nBRDA:1,3,0,0\nBRDA:1,3,1,4\nBRF:2\nBRH:1\nDA:1,4\nDA:2,0\nLF:2\nLH:1\nend_of_record\n',
  );
  expect(damage).toEqual(['in.lcov: b.js is left out: a count is missing or not a number']);
});

describe("istanbul's JSON", () => {
  const place = { start: { line: 1, column: 0 }, end: { line: 1, column: 1 } };
  const file = { statementMap: { 0: place }, s: { 0: 2 }, fnMap: {}, f: {}, branchMap: {}, b: {} };
  const map = { 'a"},[\\.js': file, 'b.js': file };
  const paths = ({ coverage, damage }) => [[...coverage.keys()], damage];

  test.each([
    ['as it is', JSON.stringify(map)],
    ['indented, with a byte-order mark', `\ufeff${JSON.stringify(map, null, 2)}\n`],
    ['inside the results of jest --json', JSON.stringify({ success: true, coverageMap: map, testResults: [] })],
  ])('is read %s, however it is cut into chunks', async (_, text) => {
    const padded = text.replace('{', `{${' '.repeat(4000)}`).replace('"s"', `${' '.repeat(200)}"x":"\\"\\\\","s"`);
    for (const size of [1, 7, Infinity]) expect(paths(await read(padded, size))).toEqual([Object.keys(map), []]);
  });

  test.each([
    [JSON.stringify(map).slice(0, -9), /cut short/],
    [JSON.stringify({ [Object.keys(map)[0]]: file }).repeat(2), /more JSON follows/],
  ])('that is not one whole object is damage, and the rest is kept: %#', async (text, cause) => {
    expect(paths(await read(text))).toEqual([[Object.keys(map)[0]], [expect.stringMatching(cause)]]);
  });
});

async function expectStable(coverage) {
  const written = write(coverage);
  if (written === '') return;
  const again = await read(written);
  expect([write(again.coverage), again.damage]).toEqual([written, []]);
}

test('writing, reading and writing again gives the same bytes', { timeout: 0 }, () =>
  fc.assert(
    fc.asyncProperty(tracefiles, async (text) => expectStable((await read(text)).coverage)),
    seeded(300),
  ),
);

test('mutated bytes are read or refused, and what is read can be written', { timeout: 0 }, () => {
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom('', '\n', ',', '\r', 'SF:', 'end_of_record', '9'.repeat(12), '{"'),
  );
  const mutations = fc.array(fc.tuple(fc.nat(), fc.nat(6), insertion), { minLength: 1, maxLength: 6 });
  const packing = fc.constantFrom(Buffer.from, Buffer.from, gzipSync, (text) => Buffer.from(text, 'utf16le'));
  const property = fc.asyncProperty(
    tracefiles,
    packing,
    mutations,
    fc.integer({ min: 1, max: 99 }),
    async (text, pack, edits, size) => {
      let bytes = pack(text);
      for (const [place, removed, added] of edits) {
        const at = place % (bytes.length + 1);
        bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)]);
      }
      const result = await read(bytes, size).catch((error) => expect(error).toBeInstanceOf(InputError) && undefined);
      if (result) await expectStable(result.coverage);
    },
  );
  return fc.assert(property, { ...seeded(1000), timeout: 5000 });
});
