// Writing the reports of 20,000 files, beside only reading them; and reading a large diff, beside the `diff` package.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { LINES, sections } from './generated-coverage.js';
import { check, inTurns, mb, ms, ROUNDS, table, timeNode, times } from './timing.js';
import { dascovBin, workspace } from './workspace.js';

const FILES = 20_000;
const CHANGED_FILES = 2000;
const CHANGED_LINES = 1000;

const place = workspace({});
const at = (name) => join(place.dir, name);
const sizeOf = (name) => statSync(at(name)).size;
const report = (...args) => timeNode([dascovBin, 'report', ...args], place);
const rounds = Math.min(ROUNDS, 3);

function writers() {
  for (let first = 0; first < FILES; first += 1000) appendFileSync(at('all.info'), sections(1000, { first }));
  const writing = (name) => () => {
    const run = report('all.info', '-r', `${name}=written`);
    const bytes = sizeOf('written');
    rmSync(at('written'));
    check(bytes > FILES * LINES, `${name} lacks files`);
    return { ...run, bytes };
  };
  const names = ['lcov', 'cobertura', 'clover', 'json', 'json-summary'];
  const runs = inTurns(
    {
      'Reading alone': () => report('all.info', '-r', 'totals'),
      ...Object.fromEntries(names.map((name) => [`\`${name}\``, writing(name)])),
    },
    rounds,
  );
  const reading = runs['Reading alone'];
  const title = `Reports of ${FILES.toLocaleString('en')} files, from ${mb(sizeOf('all.info') / 1e6)} of LCOV`;
  const row = table(title, ['Reporter', 'Time', '÷ reading', 'CPU ÷ reading', 'Peak memory', 'Size']);
  for (const [name, { milliseconds, cpu, megabytes, bytes }] of Object.entries(runs)) {
    const ratios = [milliseconds / reading.milliseconds, cpu / reading.cpu].map(times);
    row(name, ms(milliseconds), ...ratios, mb(megabytes), bytes ? mb(bytes / 1e6) : '');
  }
}

function diffs() {
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=bench', '-c', 'user.email=bench@example.com', ...args], { cwd: place.dir });
  git('init', '-q');
  git('commit', '-q', '--allow-empty', '-m', 'Start');
  mkdirSync(at('src'));
  for (let file = 0; file < CHANGED_FILES; file++) {
    const line = (_, i) => `  const value${i} = compute(request, ${file}, 'an argument');\n`;
    writeFileSync(at(`src/module-${file}.js`), Array.from({ length: CHANGED_LINES }, line).join(''));
    appendFileSync(at('changed.info'), `SF:src/module-${file}.js\nDA:${CHANGED_LINES},1\nend_of_record\n`);
  }
  git('add', 'src');
  git('diff', '--cached', '--output=change.diff');

  const gate = (option, value) => () => {
    const run = report('changed.info', '-r', 'totals', option, value, '--changed', '100');
    check(run.stdout.includes(`${CHANGED_FILES} of ${CHANGED_FILES}`), `${option} missed changed lines`);
    return run;
  };
  const peer = JSON.stringify(createRequire(import.meta.url).resolve('diff'));
  const runs = inTurns(
    {
      "The `diff` package's `parsePatch` alone": () =>
        timeNode(['-e', `require(${peer}).parsePatch(fs.readFileSync('change.diff', 'utf8'))`], place),
      'dascov `--diff`': gate('--diff', 'change.diff'),
      'dascov `--since`, git included': gate('--since', 'HEAD'),
    },
    rounds,
  );
  const lines = (CHANGED_FILES * CHANGED_LINES).toLocaleString('en');
  const title = `A gate on a diff of ${mb(sizeOf('change.diff') / 1e6)} that adds ${lines} lines`;
  const row = table(title, ['Reader', 'Time', 'CPU', 'Peak memory']);
  for (const [name, run] of Object.entries(runs)) row(name, ms(run.milliseconds), ms(run.cpu), mb(run.megabytes));
}

try {
  writers();
  diffs();
} finally {
  place.remove();
}
