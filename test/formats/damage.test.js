import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/basics/messages.ts';
import { seeded } from '../support/seeded.js';
import { read, write } from '../support/tracefiles.js';
import { cobertura, halfCovered, sourceClass } from './samples.js';

const declared = (encoding, text) => `<?xml version="1.0" encoding="${encoding}"?>\n${text}`;
const withLine = (line) => cobertura(sourceClass('a.py', `<line number="1" hits="1"/>\n${line}`));
const pathsIn = async (content, chunkSize) => [...(await read(content, chunkSize)).coverage.keys()];

/** A refusal counts as damage. Any other error is a crash. */
async function outcome(content, chunkSize) {
  try {
    const { coverage, damage } = await read(content, chunkSize);
    return { lcov: write(coverage), damage };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { damage: [error.message] };
  }
}

describe.each(Object.entries(halfCovered))('%s', (format, make) => {
  const clean = make('café.x');

  test.each(
    Object.entries({
      'a byte-order mark and CRLF': `\ufeff${clean.replaceAll('\n', '\r\n')}`,
      CR: clean.replaceAll('\n', '\r'),
      'UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le'),
      'Windows-1252': Buffer.from(clean, 'latin1'),
      gzip: gzipSync(clean),
    }),
  )('saved with %s gives the result of the clean file', async (_, content) => {
    const { lcov, damage } = await outcome(content);
    expect(lcov).toMatch(/SF:café\.x\n[\s\S]*DA:1,1\nDA:2,0\n/);
    expect(damage).toEqual([]);
  });

  test('cut short anywhere, it is damaged', async () => {
    for (let size = 0; size < clean.trimEnd().length; size++) {
      // Nothing marks the end of a Go profile.
      if (format === 'go' && (clean[size] === '\n' || clean[size - 1] === '\n')) continue;
      expect((await outcome(clean.slice(0, size))).damage, `${size} characters`).not.toEqual([]);
    }
  });

  test('no edit crashes the reader, and the size of the chunks changes nothing', async () => {
    const text = fc.constantFrom(
      '',
      '<',
      '>',
      '"',
      '&',
      '\n',
      '-',
      '9999999999',
      '\0',
      '€',
      '</',
      '<line/>',
      '<group>',
      '<toString/>',
      ':',
    );
    const edits = fc.array(fc.tuple(fc.nat(clean.length), fc.nat(12), text), { minLength: 1, maxLength: 3 });
    // The first 4 KiB are read in one piece.
    const head = format === 'go' ? `mode: set\n${' '.repeat(4096)}\n` : `<!--${' '.repeat(4096)}-->`;
    const property = fc.asyncProperty(edits, fc.integer({ min: 1, max: 40 }), async (changes, chunkSize) => {
      const edited = changes.reduce((all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut), clean);
      const [whole, pieces] = [await outcome(head + edited), await outcome(head + edited, chunkSize)];
      expect([pieces.lcov, pieces.damage.length]).toEqual([whole.lcov, whole.damage.length]);
    });
    await fc.assert(property, seeded(60));
  });
});

test('a declared encoding is followed, unless the file was converted since', async () => {
  const [before, after] = declared('windows-1251', halfCovered.cobertura('@.py')).split('@');
  expect(await pathsIn(Buffer.from(`${before}\xe4\xe0${after}`, 'latin1'))).toEqual(['да.py']);
  for (const encoding of ['utf8', 'utf16le'])
    expect(await pathsIn(Buffer.from(`\ufeff${before}да${after}`, encoding))).toEqual(['да.py']);
  expect(await pathsIn(`\n${declared('utf-16', halfCovered.cobertura('да.py'))}`)).toEqual(['да.py']);
});

test.each([
  [withLine('<line number="2" hits="many"/>'), 'in.lcov:3: cannot read hits="many"'],
  [withLine('<line hits="1"/>'), 'in.lcov:3: the attribute "number" is missing'],
  [withLine('<line number="2" hits="1" condition-coverage="(3/2)"/>'), 'in.lcov:3: cannot read condition-coverage'],
  [withLine('<other><line number="2" hits="0"/></other>'), 'in.lcov:3: a <line> stands where'],
  [`\n\n${withLine('<line number=2/>')}`, 'in.lcov:5: the XML is damaged'],
  [withLine('') + withLine(''), 'in.lcov:5: the XML is damaged'],
  [withLine('@').split('@')[0], 'in.lcov:3: the file is cut short'],
  ['mode: set\na.go:1.1,1.2 1 1\na.go:2.1,a.go:3.1,3.2 1 0\n', 'in.lcov:3: cannot read this block'],
  [`SF:a\nDA:1,1\nend_of_record\n${withLine('')}`, 'in.lcov:4: another format is joined'],
])('damage is named with its line, and what came before is kept: %#', async (content, message) => {
  expect(await outcome(content)).toEqual({
    lcov: expect.stringContaining('DA:1,1'),
    damage: [expect.stringContaining(message)],
  });
});

test.each([
  [/:1: the DOCTYPE declares entities/, `<!DOCTYPE coverage [<!ENTITY a "b">]>${withLine('')}`],
  [/:3: elements are nested past the limit/, withLine('<a>'.repeat(100))],
  [/:3: a tag, text or comment is over the limit/, withLine(`<line number="${'1'.repeat(5 * 2 ** 20)}"/>`)],
  [/:3: the branches are over the limit/, withLine('<line number="2" hits="1" condition-coverage="(0/999999999)"/>')],
  [/:2: the lines are over the limit/, 'mode: set\na.go:1.1,999999999.1 1 1\n'],
  [/:1: the encoding "EBCDIC" is unknown/, declared('EBCDIC', withLine(''))],
  [/is JUnit's XML/, '<?xml version="1.0"?><testsuites/>'],
  [/is XML of an unknown kind/, '<coverage version="1"><file path="a"/></coverage>'],
  [/names no source file/, cobertura('')],
  [/names no source file/, 'mode: set\n'],
])('refused: %s', async (cause, content) => {
  await expect(read(content)).rejects.toThrow(cause);
});
