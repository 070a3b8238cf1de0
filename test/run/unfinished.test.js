// What a run leaves behind when it is killed, is outlived, or cannot keep its coverage.
import { once } from 'node:events';
import { existsSync, readdirSync, rmdirSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { expectRefusal, posixTest, project } from '../support/project.js';

const WAITING = { timeout: 30_000 };
const FILES = {
  'a.js': 'exports.a = 1;',
  'test/passes.js': `require('../a.js');`,
  'test/waits.js': `require('../a.js');\nconsole.log('started');\nprocess.stdin.resume();`,
};

/** Starts dascov, and waits until its program has printed `started`. The program ends with its standard input. */
async function started(box, args) {
  const child = box.start(args);
  onTestFinished(() => void child.kill('SIGKILL'));
  const printed = { stdout: '', stderr: '' };
  for (const name in printed) {
    child[name].on('data', (text) => {
      printed[name] += text;
    });
  }
  const closed = once(child, 'close');
  await vi.waitFor(() => expect(printed.stdout, printed.stderr).toContain('started'), WAITING);
  const stop = async (signal) => {
    child.kill(signal);
    await once(child, 'exit');
    child.stdin.end();
    await closed;
    return printed.stderr;
  };
  return { child, closed, printed, stop };
}

posixTest.each(['', '--no-clean '])(
  'no gate passes after a %srun was killed, until a run replaces it',
  async (flag) => {
    const box = project(FILES);
    box.dascov('run -- node test/passes.js');
    await (await started(box, `run ${flag}-- node test/waits.js`)).stop('SIGKILL');
    expectRefusal(box.dascov('check-coverage --lines 1 --allow-unmeasured'), /a run was killed before its coverage/);
    expect(box.leftovers()).toHaveLength(1);

    box.dascov('run -- node test/passes.js');
    expect(box.dascov('check-coverage --lines 100')).toMatchObject({ status: 0, stderr: '' });
    expect(box.leftovers()).toEqual([]);
  },
);

posixTest('a run that is still going keeps its folder while another sweeps', async () => {
  const box = project(FILES);
  const run = await started(box, 'run --lines 100 -- node test/waits.js');
  box.dascov('run -- node test/passes.js');
  expectRefusal(box.dascov('check-coverage --lines 1'), /a run is still going/);
  run.child.stdin.end();
  expect(await run.closed).toEqual([0, null]);
  expect(box.dascov('check-coverage --lines 100').status).toBe(0);
});

test('no gate passes on an older run where a newer one could not be kept', () => {
  const box = project({
    ...FILES,
    // A folder takes the name that the run is to be kept under.
    'test/blocks.js': `const fs = require('node:fs');
      const notice = fs.readdirSync('kept').find((name) => name.endsWith('.dascov-live'));
      fs.mkdirSync('kept/' + notice.replace('-live', '-run'));
      require('../a.js');`,
  });
  box.dascov('run --temp-dir kept -- node test/passes.js');
  const blocked = box.dascov('run --temp-dir kept --no-clean -- node test/blocks.js');
  expect(blocked.stderr).toContain('cannot keep the run');
  const isFolder = (name) => statSync(box.path(`kept/${name}`)).isDirectory();
  rmdirSync(box.path(`kept/${readdirSync(box.path('kept')).find(isFolder)}`));
  expectRefusal(box.dascov('check-coverage --temp-dir kept --lines 1'), /the coverage of a run could not be kept/);
});

test('a command that never started is not missed', () => {
  const box = project(FILES);
  box.dascov('run -- node test/passes.js');
  expectRefusal(box.dascov('run --no-clean -- no-such-command'), /no such command/);
  expect(box.dascov('check-coverage --lines 100').status).toBe(0);
});

posixTest('a child that outlives the run does not make its folder again', async () => {
  const box = project({
    ...FILES,
    'test/parent.js': `require('node:child_process').fork('test/late.js', { detached: true, stdio: 'ignore' })
      .on('message', () => process.exit());`,
    'test/late.js': `const fs = require('node:fs');
      process.send('ready');
      const timer = setInterval(() => {
        if (fs.existsSync(JSON.parse(process.env.DASCOV_RUN).folder)) return;
        clearInterval(timer);
        fs.writeFileSync('done', String(require('../a.js').a));
      }, 20);`,
  });
  box.dascov('run --no-cache -- node test/parent.js');
  await vi.waitFor(() => expect(box.read('done')).toBe('1'), WAITING);
  expect(box.leftovers()).toEqual([]);
});

test("a run removes a development server's layouts that are over a week old", () => {
  const cache = 'node_modules/.cache/dascov-layouts';
  const [old, recent] = ['$dcAAAAAAAAAA', '$dcBBBBBBBBBB'].map((name) => join(cache, `dascov-layouts.${name}.json`));
  const box = project({ ...FILES, [old]: '{}', [recent]: '{}' });
  utimesSync(box.path(old), new Date(2020, 1), new Date(2020, 1));
  box.dascov('run -- node test/passes.js');
  expect([old, recent].map((path) => existsSync(box.path(path)))).toEqual([false, true]);
});

const BUILD = 'vite build --ssr a.js --logLevel silent';
const builder = (script) => project({ ...FILES, 'build.sh': script }, { tools: true });
const NAMED = /left counters in dist\/\. Build again before you ship/;

posixTest.each([
  ['the command fails', `${BUILD}; exit 3`, '', 3],
  ['the command is killed', `${BUILD}; kill -TERM $$`, '', null],
  ['a gate fails', BUILD, '--all --lines 100 ', 1],
  ['a report cannot be written', `${BUILD}; mkdir out.lcov`, '-r lcov=out.lcov ', 2],
  ['the run is silent', BUILD, '--silent ', 0],
])('an instrumented build is named where %s', (_, script, flags, status) => {
  const result = builder(script).dascov(`run --builds ${flags}-- sh build.sh`);
  expect([result.status, result.stderr]).toEqual([status, expect.stringMatching(NAMED)]);
});

posixTest('an instrumented build is named where dascov itself fails while it collects', () => {
  const box = builder(`${BUILD}; for list in "$TMPDIR"/dascov-*/log; do echo null >> "$list"; done`);
  const { status, stderr } = box.dascov('run --builds -- sh build.sh');
  expect([status, stderr]).toEqual([2, expect.stringMatching(NAMED)]);
  expectRefusal(box.dascov('check-coverage --lines 1'), /the coverage of a run could not be kept/);
});

posixTest('an instrumented build is named where dascov gets SIGTERM', async () => {
  const run = await started(builder(`${BUILD}; exec node test/waits.js`), 'run --builds -- sh build.sh');
  expect(await run.stop('SIGTERM')).toMatch(NAMED);
});

posixTest('the instrumented build of a run that was killed is named by the next run, once', async () => {
  const box = builder(`${BUILD}; exec node test/waits.js`);
  await (await started(box, 'run --builds -- sh build.sh')).stop('SIGKILL');
  expect(box.dascov('run -- node test/passes.js').stderr).toMatch(/a run that was killed left counters in dist\//);
  expect(box.dascov('run -- node test/passes.js').stderr).toBe('');
});
