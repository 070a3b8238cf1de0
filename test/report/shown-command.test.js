import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { shownCommand } from '../../src/basics/shown-command.ts';
import { project } from '../support/project.js';

test.each([
  ['npm run test:unit -- --watch', 'npm run test:unit -- --watch'],
  ['./bin/check test/a.test.ts', './bin/check test/a.test.ts'],
  ['node a.js --token=s3cret', 'node a.js --token=…'],
  ['node a.js --token=s3cret.js', 'node a.js --token=…'],
  ['node a.js --password s3cret -v', 'node a.js --password … -v'],
  ['node a.js -ps3cret', 'node a.js -p…'],
  ['node a.js s3cret other', 'node a.js …'],
  ['env KEY=s3cret node a.js', 'env … node a.js'],
  ['KEY=s3cret node a.js', '… node a.js'],
  ['node a.js https://me:s3cret@example.com/a.js', 'node a.js …'],
  [['sh', '-c', 'KEY=s3cret node a.js --key "two s3cret.js" && npm test'], "sh -c '… node a.js --key … && npm test'"],
  [['node', '-e', 'login("s3cret")'], 'node -e …'],
  [['C:\\Program Files\\node.exe', 'C:\\My app\\a.js'], '…/node.exe …/a.js'],
])('%j is shown as %s', (command, shown) => {
  expect(shownCommand(Array.isArray(command) ? command : command.split(' '))).toBe(shown);
});

test('the page has the command without its secrets, and allows no eval', () => {
  const box = project({ 'a.js': 'globalThis.ran = true;' });
  expect(box.dascov('run -r html=r.html -- node a.js --token=s3cret').status).toBe(0);
  expect(box.read('r.html')).toContain('"command":"node a.js --token=…"');
  expect(box.read('r.html')).not.toMatch(/s3cret|unsafe-eval/);
});

test('a kept run has no secret of its command either, while it goes on or afterwards', () => {
  const box = project({ 'a.js': `require('node:fs').cpSync('kept', 'meanwhile', { recursive: true });` });
  expect(box.dascov('run --temp-dir kept -- node a.js --token=s3cret').status).toBe(0);
  for (const folder of ['meanwhile', 'kept']) {
    const stored = readdirSync(join(box.dir, folder)).map((name) => box.read(join(folder, name)));
    expect(stored.join()).toContain('node a.js --token=…');
    expect(stored.join()).not.toContain('s3cret');
  }
  box.dascov('report --temp-dir kept -r html=r.html');
  expect(box.read('r.html')).toContain('"command":"node a.js --token=…"');
});
