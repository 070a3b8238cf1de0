import { expect, test } from 'vitest';
import { read, write } from '../support/tracefiles.js';

test.each([
  ['a function that ran, and one that did not', 'FN:1,f FN:3,g FNDA:4,f FNDA:0,g DA:2,4', 'DA:1,4 DA:2,4 DA:3,0'],
  ['functions that share a line', 'FN:1,f FN:1,g FN:1,h FNDA:2,f FNDA:0,g FNDA:3,h DA:2,1', 'DA:1,5 DA:2,1'],
  ['a function whose line has a count of its own', 'FN:1,f FNDA:0,f DA:1,1', 'DA:1,1'],
  ['a function whose line has branches, none taken', 'FN:1,f FNDA:2,f BRDA:1,0,0,0 DA:2,2', 'DA:1,0 DA:2,2'],
  ['a function whose line is unknown', 'FNDA:2,f DA:5,2', 'DA:1,2 DA:5,2'],
])('strict LCOV has a line for %s, and plain LCOV gains none', async (_, records, expected) => {
  const { coverage } = await read(`SF:a\n${records.replaceAll(' ', '\n')}\nend_of_record\n`);
  const strict = write(coverage, { strict: true });
  expect(strict.match(/^DA:.*/gm)).toEqual(expected.split(' '));
  expect(strict).toContain(`\nLF:${expected.split(' ').length}\n`);
  expect(write(coverage).match(/^DA:.*/gm)).toEqual(records.match(/\bDA:\S+/g));
});
