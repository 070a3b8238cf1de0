// The time to instrument one file, with every engine already loaded.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { importSource } from './source.js';
import { check, inTurns, ms, table, times } from './timing.js';

const require = createRequire(import.meta.url);
const { instrument } = await importSource('instrument/instrument.ts');
const engines = {
  dascov: (source) => instrument(source, { path: 'a.js', engine: 'fast' }).code,
  istanbul: (source) =>
    require('istanbul-lib-instrument').createInstrumenter({ autoWrap: true }).instrumentSync(source, 'a.js'),
  oxc: (source) => require('oxc-coverage-instrument').instrument(source, 'a.js').code,
};
for (const engine of Object.values(engines)) engine('f();');

const row = table('Instrumenting', [
  'File',
  'Size',
  'dascov',
  'For each MB',
  'istanbul-lib-instrument',
  'Faster by',
  'oxc-coverage-instrument',
  'dascov ÷ oxc',
]);
for (const name of ['acorn', 'lodash', 'typescript']) {
  const source = readFileSync(require.resolve(name), 'utf8');
  const timed = (engine) => () => {
    globalThis.gc?.();
    const start = performance.now();
    const code = engine(source);
    const milliseconds = performance.now() - start;
    check(code.split(/\+\+|\$dc/).length > source.split('++').length + 1000, `no counters in ${name}`);
    return { milliseconds };
  };
  const contenders = Object.fromEntries(Object.entries(engines).map(([key, engine]) => [key, timed(engine)]));
  const { istanbul: slow, ...quick } = contenders;
  const { istanbul } = inTurns({ istanbul: slow }, 1);
  const { dascov, oxc } = inTurns(quick, 5);
  const megabytes = source.length / 1e6;
  row(
    name,
    `${megabytes.toFixed(2)} MB`,
    ms(dascov.milliseconds),
    ms(dascov.milliseconds / megabytes),
    ms(istanbul.milliseconds),
    times(istanbul.milliseconds / dascov.milliseconds),
    ms(oxc.milliseconds),
    (dascov.milliseconds / oxc.milliseconds).toFixed(2),
  );
}
