// Runs a program as written and as compiled, and compares the counts.
import assert from 'node:assert';
import { runInNewContext } from 'node:vm';
import { detailOf } from '../../src/coverage/from-layout.ts';
import { instrument } from '../../src/instrument/instrument.ts';
import { packLayout } from '../../src/instrument/layout/packed.ts';
import { originalsOf } from '../../src/remap/remap.ts';
import { countsOf, differences, exact, mapOf } from './compilers.js';

/** Runs measured code, and gives its counts and what it logged. */
function run({ code, layout }) {
  const [counts, log] = [new Float64Array(layout.slots), []];
  const context = {
    exports: {},
    module: {},
    __vite_ssr_exportName__() {},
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
export async function compare(source, compile) {
  const measured = instrument(source, { path: 'a.ts', engine: 'fast' });
  const direct = run({ ...measured, code: exact.tsc(measured.code).code });
  let output;
  try {
    output = await compile(source);
  } catch {
    return undefined;
  }
  const counted = instrument(output.code, { path: 'a.js', engine: 'fast', compiled: true });
  const { layout, counts, log } = run({
    ...counted,
    code: /\bexport /.test(counted.code) ? exact.tsc(counted.code).code : counted.code,
  });
  if (log !== direct.log) return undefined;
  const json = JSON.stringify({ ...JSON.parse(mapOf(output, 'a.ts')), sourcesContent: [source] });
  const complain = (_, problem) => assert.match(problem, /hint|ignore/);
  const context = { root: '/project', selects: () => true, engine: 'fast', warn: complain, lose: complain };
  const record = { file: '/project/a.js', layout, map: { json, folder: '/project', code: output.code } };
  const expected = detailOf(direct.layout, direct.counts);
  const different = differences(expected, originalsOf(record, counts, context)[0][1]);
  return {
    total: countsOf(expected).length,
    different: different.map((each) => ({ ...each, source, code: output.code })),
  };
}
