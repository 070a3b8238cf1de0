// Reading and merging large tracefiles. BENCH_ONLY=quick leaves out the longest jobs, and BENCH_LCOV may name a
// folder of tracefiles to repeat in place of the made-up producers.
import { appendFileSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { finalJson, LINES, sections } from './generated-coverage.js';
import { producersSections } from './producers.js';
import { check, inTurns, mb, ms, table, timeNode, times } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

const QUICK = process.env.BENCH_ONLY === 'quick';
const ROUNDS = Number(process.env.BENCH_ROUNDS ?? (QUICK ? 1 : 5));
const place = workspace({
  files: {
    'bare.js': `const fs = require('fs'), file = fs.openSync(process.argv[2]), bytes = Buffer.alloc(2 ** 20);
const scan = (size) => { let lines = 0; for (let i = 0; i < size; i++) if (bytes[i] === 10) lines++; return lines; };
let lines = 0;
for (let size; (size = fs.readSync(file, bytes)); ) lines += scan(size);
console.log(lines);`,
    'peer.js': `require('lcov-parse')(process.argv[2], (error, files) => console.log(files.reduce((sum, file) => sum + file.lines.details.length, 0)));`,
  },
});
const path = (name) => join(place.dir, name);
function generate(name, files) {
  for (let first = 0; first < files; first += 1000) appendFileSync(path(name), sections(1000, { first }));
  return `${Math.round(statSync(path(name)).size / 1e6)} MB`;
}
const report = (inputs, reporter, files) => () => {
  const result = timeNode([dascovBin, 'report', ...inputs, '-r', reporter], place);
  const [hit, found] = [files * LINES * 0.8, files * LINES];
  check(
    new RegExp(`${hit}/${found}|TOTAL +${hit} |All files.* 80%`).test(result.stdout),
    `wrong totals from ${reporter}`,
  );
  return result;
};

function against(title, results, base) {
  const row = table(title, ['Command', 'Time', 'Against reading', 'Peak']);
  for (const [name, { milliseconds, megabytes }] of Object.entries(results))
    row(name, ms(milliseconds), `${(milliseconds / base.milliseconds).toFixed(2)}×`, mb(megabytes));
}
const READING = 'dascov -r totals';
const SCAN = 'Counting its newlines, byte by byte';

const size = generate('big.lcov', 20_000);
const big = inTurns(
  {
    [READING]: report(['big.lcov'], 'totals', 20_000),
    'dascov -r table': report(['big.lcov'], 'table', 20_000),
    'dascov -r summary': report(['big.lcov'], 'summary', 20_000),
    [SCAN]: () => timeNode(['bare.js', 'big.lcov'], place),
    'lcov-parse': () => timeNode(['peer.js', 'big.lcov'], place),
  },
  ROUNDS,
);
check(Number(big['lcov-parse'].stdout) === 20_000 * LINES, 'lcov-parse lost lines');
const records = (Number(big[SCAN].stdout) / 1e6).toFixed(1);
against(`Reading ${size}: 20,000 files, ${records} million records`, big, big[READING]);
console.log(`\nReading takes ${times(big[READING].milliseconds / big[SCAN].milliseconds)} the time of the byte scan.`);

const folder = process.env.BENCH_LCOV;
const samples = folder
  ? readdirSync(folder)
      .filter((name) => /\.(?:info|lcov)$/.test(name))
      .map((name) => readFileSync(join(folder, name), 'latin1'))
  : producersSections();
check(samples.length > 0, `${folder} has no .info or .lcov file`);
// The folder goes after the drive or the first slash, so that a path stays of its kind.
const copyOf = (copy) =>
  samples.map((text, i) => text.replace(/^SF:(?:[A-Za-z]:)?[\\/]?/gm, `$&copy-${copy}-${i}/`)).join('\n');
const linesFound = ({ stdout }) => Number(/^Lines .*\/(\d+)$/m.exec(stdout)?.[1]);
const totalsOf = (name) => timeNode([dascovBin, 'report', name, '-r', 'totals'], place);
writeFileSync(path('copy.lcov'), copyOf(0), 'latin1');
const copies = Math.ceil(100e6 / statSync(path('copy.lcov')).size);
for (let copy = 0; copy < copies; copy++) appendFileSync(path('mixed.lcov'), `${copyOf(copy)}\n`, 'latin1');
const mixed = inTurns(
  { [READING]: () => totalsOf('mixed.lcov'), 'lcov-parse': () => timeNode(['peer.js', 'mixed.lcov'], place) },
  ROUNDS,
);
check(linesFound(mixed[READING]) === copies * linesFound(totalsOf('copy.lcov')), 'dascov lost lines');
check(Number(mixed['lcov-parse'].stdout) >= linesFound(mixed[READING]) * 0.9, 'lcov-parse lost lines');
against(`Reading 100 MB ${folder ? 'of samples, repeated' : "in real producers' shapes"}`, mixed, mixed[READING]);

const row = table('Scale', ['Job', 'Time', 'Peak']);
const once = (name, run) => {
  const { milliseconds, megabytes } = run();
  row(name, ms(milliseconds), mb(megabytes));
};
generate('quarter.lcov', 5000);
for (const reporter of ['summary', 'table'])
  once(`${reporter} of 5,000 files`, report(['quarter.lcov'], reporter, 5000));
const SHARD_COUNTS = QUICK ? [2] : [2, 100];
const SHARDS = {
  'of LCOV': { files: 2000, make: sections },
  'with uneven branches': { files: 2000, make: (files, { shard }) => sections(files, { shard, uneven: true }) },
  'of gzipped LCOV': { files: 2000, make: (files, options) => gzipSync(sections(files, options), { level: 1 }) },
  'of JSON': { files: 400, make: finalJson },
};
for (const [kind, { files, make }] of Object.entries(SHARDS)) {
  mkdirSync(path('shards'));
  const names = Array.from({ length: SHARD_COUNTS.at(-1) }, (_, shard) => `shards/${shard}`);
  for (const [shard, name] of names.entries()) writeFileSync(path(name), make(files, { shard }));
  for (const count of SHARD_COUNTS)
    once(`Merging ${count} shards ${kind}`, report(names.slice(0, count), 'totals', files));
  rmSync(path('shards'), { recursive: true });
}
if (!QUICK) once(`Reading ${generate('huge.lcov', 190_000)}, 190,000 files`, report(['huge.lcov'], 'totals', 190_000));
place.remove();
