// Reads and writes tracefiles in memory, and makes random ones.
import fc from 'fast-check';
import { addFile } from '../../src/coverage/merge.ts';
import { sortedFiles } from '../../src/coverage/model.ts';
import { formatSection } from '../../src/formats/lcov/write.ts';
import { readSections } from '../../src/formats/read.ts';

/** A file's records as plain data, which `toEqual` can compare. */
export const plain = ({ path, lines, functions, branches, detail, stated }) => ({
  path,
  lines,
  functions,
  branches,
  detail,
  stated,
});

/** Hands each section to `onSection` as it was packed. */
export function readPacked(content, onSection, chunkSize = Infinity) {
  const bytes = Buffer.from(content);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  return readSections('in.lcov', chunks(), onSection);
}

export async function read(content, chunkSize) {
  const coverage = new Map();
  const problems = await readPacked(content, (file) => addFile(coverage, plain(file)), chunkSize);
  const textsOf = (wanted) => problems.filter(({ kind }) => kind === wanted).map(({ text }) => text);
  return { coverage, warnings: textsOf('warning'), damage: textsOf('damaged') };
}

export function write(coverage, options) {
  return sortedFiles(coverage)
    .map((file) => formatSection(file, options))
    .join('');
}

const line = fc.integer({ min: 0, max: 5 });
const count = fc.constantFrom('0', '0', '1', '7', '-3', '1e3', '9007199254740990', '18446744073709551615');
const name = fc.constantFrom('f', 'g', 'f@2', 'pair<a, b>', 'é', '12,x');
const record = (tag, ...fields) => fc.tuple(...fields).map((values) => `${tag}:${values.join(',')}\n`);

const records = fc.oneof(
  record('DA', line, count),
  record('DA', line, count, fc.constantFrom('abc', 'xyz')),
  record('FN', line, name),
  record('FN', line, line, name),
  record('FNDA', count, name),
  record('FNL', line, line),
  record('FNA', line, count, name),
  record(
    'BRDA',
    line,
    fc.constantFrom('0', '1', 'e0', '4294967295'),
    fc.constantFrom('0', '1', 'jump, far'),
    fc.oneof(count, fc.constant('-')),
  ),
  fc.constantFrom('LF', 'LH', 'FNF', 'FNH', 'BRF', 'BRH').chain((tag) => record(tag, line)),
);

export const tracefiles = fc
  .array(fc.tuple(fc.constantFrom('a.js', 'b/c.js'), fc.array(records, { maxLength: 12 })), {
    minLength: 1,
    maxLength: 3,
  })
  .map((sections) => sections.map(([path, body]) => `SF:${path}\n${body.join('')}end_of_record\n`).join(''));
