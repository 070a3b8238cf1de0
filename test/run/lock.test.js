import { once } from 'node:events';
import { readlinkSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { expect, onTestFinished } from 'vitest';
import { linuxTest, posixTest, project, readLcov } from '../support/project.js';

const LONG_AGO = new Date(2020, 1);
const lockedBy = (holder) => project({ 'a.js': 'exports.a = 1;', 'out.lcov.lock': holder });

function expectAppended(box) {
  expect(box.dascov('--append out.lcov a.js')).toMatchObject({ status: 0, stderr: '' });
  expect([readLcov(box.read('out.lcov'))['a.js'].lines, box.exists('out.lcov.lock')]).toEqual([{ 1: 1 }, false]);
}

posixTest.each([
  ['whose process id is in use again', `${process.pid} ${hostname()}`],
  ['from another machine', '1 elsewhere'],
  ['that is empty', ''],
])('an old lock %s is taken over', (_, holder) => {
  const box = lockedBy(holder);
  utimesSync(box.path('out.lcov.lock'), LONG_AGO, LONG_AGO);
  expectAppended(box);
});

linuxTest('a new lock is taken over where the process with its id started at another time', () => {
  expectAppended(lockedBy(`${process.pid} ${hostname()} 1 ${readlinkSync('/proc/self/ns/pid')}`));
});

posixTest("SIGTERM ends the wait for a lock, and the run's coverage is saved beside the file", async () => {
  const box = lockedBy(`${process.pid} ${hostname()}`);
  const child = box.start('--append out.lcov a.js');
  onTestFinished(() => void child.kill('SIGKILL'));
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
    if (String(text).includes('waiting up to')) child.kill('SIGTERM');
  });
  const [status] = await once(child, 'close');
  const [, spare] = /SIGTERM ended the wait for .*out\.lcov\.lock.* coverage is in (\S+)/.exec(stderr);
  expect([status, readLcov(box.read(spare))['a.js'].lines]).toEqual([2, { 1: 1 }]);
  expect([box.exists('out.lcov'), box.exists('out.lcov.lock')]).toEqual([false, true]);
});
