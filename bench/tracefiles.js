// Reading and merging large tracefiles.
import { appendFileSync, mkdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { check, inTurns, mb, ms, table, timeNode } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

const LINES = 200;

/**
 * About 300 records: 200 lines, 20 functions and 60 branch arms. Every fifth line is missed.
 * Each shard has its own counts. With `uneven`, it also lacks its own tenth of the branches, as V8's reports do.
 */
function section(file, { shard = 0, uneven = false }) {
  const each = (count, record) => Array.from({ length: count }, (_, i) => record(i)).join('');
  const hits = (i) => (i % 5 ? 1 + ((i * 7919 + (file + shard) * 104729) % 999_983) : 0);
  const arm = (i) =>
    uneven && ((i >> 1) + file + shard) % 10 === 0 ? '' : `BRDA:${(i >> 1) * 30 + 6},${i >> 1},${i & 1},${hits(i)}\n`;
  const name = (i) => `Module${file}.handle${i}`;
  return (
    `TN:\nSF:packages/package-${file % 100}/src/components/module-${file}.c\n` +
    `${each(20, (i) => `FN:${i * 50 + 1},${name(i)}\n`)}${each(20, (i) => `FNDA:${hits(i)},${name(i)}\n`)}FNF:20\nFNH:16\n` +
    `${each(60, arm)}BRF:60\nBRH:48\n` +
    `${each(LINES, (i) => `DA:${i * 5 + 1},${hits(i)}\n`)}LF:${LINES}\nLH:${LINES * 0.8}\nend_of_record\n`
  );
}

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
function generate(name, files, options = {}) {
  for (let first = 0; first < files; first += 1000)
    appendFileSync(path(name), Array.from({ length: 1000 }, (_, i) => section(first + i, options)).join(''));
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

const size = generate('big.lcov', 20_000);
const { bare, dascov, peer } = inTurns(
  {
    bare: () => timeNode(['bare.js', 'big.lcov'], place),
    dascov: report(['big.lcov'], 'totals', 20_000),
    peer: () => timeNode(['peer.js', 'big.lcov'], place),
  },
  5,
);
check(Number(peer.stdout) === 20_000 * LINES, 'lcov-parse lost lines');
let row = table(`Reading ${size}: 20,000 files, ${(Number(bare.stdout) / 1e6).toFixed(1)} million records`, [
  'Command',
  'Time',
  'Against dascov',
  'Peak',
]);
for (const [name, result] of Object.entries({
  'dascov -r totals': dascov,
  'lcov-parse': peer,
  'Counting its newlines, byte by byte': bare,
})) {
  row(
    name,
    ms(result.milliseconds),
    `${(result.milliseconds / dascov.milliseconds).toFixed(2)}×`,
    mb(result.megabytes),
  );
}

row = table('Scale', ['Job', 'Time', 'Peak']);
const once = (name, run) => {
  const { milliseconds, megabytes } = run();
  row(name, ms(milliseconds), mb(megabytes));
};
generate('quarter.lcov', 5000);
for (const reporter of ['summary', 'table']) {
  once(`${reporter} of 5,000 files`, report(['quarter.lcov'], reporter, 5000));
  once(`${reporter} of 20,000 files`, report(['big.lcov'], reporter, 20_000));
}
for (const uneven of [false, true]) {
  mkdirSync(path('shards'));
  const [size] = Array.from({ length: 100 }, (_, shard) => generate(`shards/${shard}.info`, 2000, { shard, uneven }));
  const kind = `shards of ${size}${uneven ? ' with uneven branches' : ''}`;
  once(`Merging 2 ${kind}`, report(['shards/0.info', 'shards/1.info'], 'totals', 2000));
  once(`Merging 100 ${kind}`, report(['shards'], 'totals', 2000));
  rmSync(path('shards'), { recursive: true });
}
once(`Reading ${generate('huge.lcov', 190_000)}, 190,000 files`, report(['huge.lcov'], 'totals', 190_000));
place.remove();
