// Reading and merging large tracefiles.
import { appendFileSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { finalJson, LINES, sections } from './generated-coverage.js';
import { check, inTurns, mb, ms, table, timeNode } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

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
const SHARDS = {
  'of LCOV': { files: 2000, make: sections },
  'with uneven branches': { files: 2000, make: (files, { shard }) => sections(files, { shard, uneven: true }) },
  'of gzipped LCOV': { files: 2000, make: (files, options) => gzipSync(sections(files, options), { level: 1 }) },
  'of JSON': { files: 400, make: finalJson },
};
for (const [kind, { files, make }] of Object.entries(SHARDS)) {
  mkdirSync(path('shards'));
  const names = Array.from({ length: 100 }, (_, shard) => `shards/${shard}`);
  for (const [shard, name] of names.entries()) writeFileSync(path(name), make(files, { shard }));
  for (const count of [2, 100]) once(`Merging ${count} shards ${kind}`, report(names.slice(0, count), 'totals', files));
  rmSync(path('shards'), { recursive: true });
}
once(`Reading ${generate('huge.lcov', 190_000)}, 190,000 files`, report(['huge.lcov'], 'totals', 190_000));
place.remove();
