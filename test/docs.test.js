import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { dascovBin, project, repository } from './support/project.js';

const read = (name) => readFileSync(join(repository, name), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(repository, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('the options page has the options of --help, in its words', () => {
  const help = project().dascov('--help').stdout.split('\nFiles:')[1].split('\nReporters:')[0];
  const inHelp = help
    .replace(/\n {10,}/g, ' ')
    .match(/^ +-.*/gm)
    .map((line) => line.trim().replace(/ {2,}/, ' | '));
  const inPage = Array.from(
    read('docs/options.md').matchAll(/^\| `(-.*?)` \| (.*) \|$/gm),
    ([, flag, meaning]) => `${flag} | ${meaning}`,
  );
  expect(inHelp.length).toBeGreaterThan(25);
  expect(inPage).toEqual(inHelp);
});

test('the reports page has every reporter of --help', () => {
  const names = /Reporters: (.*?)\n\n/s.exec(project().dascov('--help').stdout)[1].split(/,\s+/);
  expect(Array.from(read('docs/reports.md').matchAll(/^\| `([a-z-]+)` \|/gm), ([, name]) => name)).toEqual(names);
});

test("the README's examples print what it shows", () => {
  const box = project({ 'package.json': '{"type":"module"}' });
  cpSync(join(repository, 'fixtures/greet'), box.path('fixtures/greet'), { recursive: true });
  const examples = [...read('README.md').matchAll(/^```console\n(.*?)^```/gms)].flatMap(([, block]) =>
    block.split(/^\$ /m).slice(1),
  );
  expect(examples.length).toBeGreaterThan(2);
  for (const example of examples) {
    const [command, shown] = example.split(/\n(.*)/s);
    const runnable = command
      .replace('npm ci --silent && ', '')
      .replace(/^(?:node bin\/dascov\.js|npx dascov)/, 'node "$0"');
    expect(box.exec('sh', ['-c', `${runnable} 2>&1`, dascovBin]).stdout).toBe(shown);
  }
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const targets = Array.from(read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(repository, dirname(page), target)))).toEqual([]);
});
