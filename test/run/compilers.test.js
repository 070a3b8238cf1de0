import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { instrument } from '../../src/instrument/instrument.ts';
import { packLayout } from '../../src/instrument/packed-layout.ts';
import { detailOf } from '../../src/run/counted.ts';
import { originalsOf } from '../../src/run/originals/originals.ts';
import { countsOf, differences, exact, lossy, mapOf } from '../support/compilers.js';
import { typedPrograms } from '../support/programs.js';
import { seeded } from '../support/seeded.js';

/** Runs measured code, and gives its counts and what it logged. */
function run({ code, layout }) {
  const [counts, log] = [new Float64Array(layout.slots), []];
  const context = {
    exports: {},
    module: {},
    log: (value) => log.push(typeof value === 'function' ? 'function' : String(value)) && value,
    $dascov: () => (slot) => void counts[slot]++,
  };
  try {
    runInNewContext(code, context, { timeout: 2000 });
  } catch (error) {
    log.push(`threw ${error?.name ?? error}`);
  }
  return { layout: packLayout(layout), counts, log: log.join() };
}

/** Nothing, where the compiler refuses the program or changes what it does. */
function compare(source, compile) {
  const measured = instrument(source, { path: 'a.ts', engine: 'fast' });
  const direct = run({ ...measured, code: exact.tsc(measured.code).code });
  let output;
  try {
    output = compile(source);
  } catch {
    return undefined;
  }
  const { layout, counts, log } = run(instrument(output.code, { path: 'a.js', engine: 'fast', compiled: true }));
  if (log !== direct.log) return undefined;
  const json = JSON.stringify({ ...JSON.parse(mapOf(output, 'a.ts')), sourcesContent: [source] });
  const complain = (_, problem) => expect(problem).toMatch(/hint|ignore/);
  const context = { root: '/project', selects: () => true, engine: 'fast', warn: complain, lose: complain };
  const record = { file: '/project/a.js', layout, map: { json, folder: '/project', code: output.code } };
  const expected = detailOf(direct.layout, direct.counts);
  const different = differences(expected, originalsOf(record, counts, context)[0][1]);
  return {
    total: countsOf(expected).length,
    different: different.map((each) => ({ ...each, source, code: output.code })),
  };
}

function compareAll(compile) {
  const sources = fc.sample(typedPrograms, seeded(25));
  const results = sources.flatMap((source) => compare(source, compile) ?? []);
  expect(results.length).toBeGreaterThan(sources.length / 2);
  return {
    total: results.reduce((sum, { total }) => sum + total, 0),
    different: results.flatMap((each) => each.different),
  };
}

test.each(Object.keys(exact))('random programs have the same counts through %s', { timeout: 0 }, (name) => {
  const { total, different } = compareAll(exact[name]);
  expect(different.filter(({ isFalseHit }) => isFalseHit)).toEqual([]);
  expect(different.length, JSON.stringify(different[0], null, 2)).toBeLessThan(total / 1000);
});

test.each(Object.keys(lossy))('random programs have no false hit through %s', { timeout: 0 }, (name) => {
  const { total, different } = compareAll(lossy[name]);
  expect(different.filter(({ isFalseHit }) => isFalseHit)).toEqual([]);
  expect(different.length).toBeLessThan(total / 3);
});
