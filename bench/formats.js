// Reading a large Cobertura file, beside a bare pass of the XML parser and a converter.
import { appendFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { check, inTurns, mb, ms, ROUNDS, table, timeNode } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

const [FILES, METHODS, LINES_IN_METHOD] = [6500, 10, 10];
const LINES = FILES * METHODS * LINES_IN_METHOD;

const place = workspace({
  files: {
    // It reads and decodes in the steps that dascov does.
    'bare.js': `const { SaxesParser } = require(${JSON.stringify(createRequire(dascovBin).resolve('saxes'))});
const fs = require('fs'), file = fs.openSync(process.argv[2]), bytes = Buffer.alloc(2 ** 15), parser = new SaxesParser();
let lines = 0;
parser.on('opentag', ({ name }) => { if (name === 'line') lines++; });
for (let size; (size = fs.readSync(file, bytes)); ) parser.write(bytes.toString('utf8', 0, size));
parser.close();
console.log(lines);`,
    'peer.js': `require('cobertura-parse').parseFile(process.argv[2], (error, files) => console.log(files.reduce((sum, file) => sum + file.lines.found, 0)));`,
  },
});

/** Four lines in five are hit, and one in five has two branches. */
function line(number, indent) {
  const branch = number % 5 === 1 ? 'branch="true" condition-coverage="50% (1/2)"' : 'branch="false"';
  return `${' '.repeat(indent)}<line number="${number}" hits="${number % 5 ? number * 3 : 0}" ${branch}/>\n`;
}

/** As from Java and .NET, each line is listed under its method and again under its class. */
function sourceClass(index) {
  const rates = 'line-rate="0.8" branch-rate="0.5" complexity="2"';
  const lines = (from, count, indent) => Array.from({ length: count }, (_, i) => line(from + i, indent)).join('');
  const methods = Array.from(
    { length: METHODS },
    (_, i) => `            <method name="handleRequest${i}" signature="(Ljava/lang/String;)V" ${rates}>
              <lines>\n${lines(1 + i * LINES_IN_METHOD, LINES_IN_METHOD, 16)}              </lines>
            </method>\n`,
  );
  return `        <class name="shop.Service${index}" filename="shop/part${index % 50}/Service${index}.java" ${rates}>
          <methods>\n${methods.join('')}          </methods>
          <lines>\n${lines(1, METHODS * LINES_IN_METHOD, 12)}          </lines>
        </class>\n`;
}

const path = join(place.dir, 'big.xml');
appendFileSync(path, '<?xml version="1.0"?>\n<coverage><packages><package name="shop"><classes>\n');
for (let index = 0; index < FILES; index++) appendFileSync(path, sourceClass(index));
appendFileSync(path, '</classes></package></packages></coverage>\n');

const run = (args) => () => timeNode(args, place);
const { bare, dascov } = inTurns({
  bare: run(['bare.js', 'big.xml']),
  dascov: run([dascovBin, 'report', 'big.xml', '-r', 'totals']),
});
const { peer } = inTurns({ peer: run(['--max-old-space-size=4096', 'peer.js', 'big.xml']) }, Math.ceil(ROUNDS / 5));
check(Number(bare.stdout) === 2 * LINES, 'the bare pass lost lines');
check(Number(peer.stdout) === LINES, 'cobertura-parse lost lines');
for (const tally of [`${LINES * 0.8}/${LINES}`, `${LINES / 5}/${LINES * 0.4}`])
  check(dascov.stdout.includes(tally), `dascov did not find ${tally}`);

const size = Math.round(statSync(path).size / 1e6);
const row = table(`Reading ${size} MB of Cobertura: ${FILES.toLocaleString('en')} files`, [
  'Command',
  'Time',
  'CPU',
  'Against the bare pass',
  'Peak',
]);
const results = { 'A bare pass of saxes': bare, 'dascov -r totals': dascov, 'cobertura-parse': peer };
for (const [name, { milliseconds, cpu, megabytes }] of Object.entries(results))
  row(name, ms(milliseconds), ms(cpu), `${(milliseconds / bare.milliseconds).toFixed(2)}×`, mb(megabytes));
place.remove();
