import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { REPORTERS } from '../src/report/reporters.ts';
import { flagOf, OPTION_LIST } from '../src/settings/options.ts';
import { dascovBin, posixTest, project, repository } from './support/project.js';

const read = (name) => readFileSync(join(repository, name), 'utf8');
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(repository, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

test('the options page has every option in the words of the help, and some command shows each', () => {
  const rows = OPTION_LIST.map(([name, option]) => {
    const flags = `${option.alias ? `-${option.alias}, ` : ''}${flagOf(name, option)}${option.value ? ` <${option.value}>` : ''}`;
    return `| \`${flags}\` | ${option.describe} |`;
  });
  expect(read('docs/options.md').match(/^\| `-.*/gm)).toEqual(rows);
  const help = ['run', 'report', 'instrument'].map((name) => project().dascov(`help ${name}`).stdout).join('');
  expect(OPTION_LIST.map((entry) => flagOf(...entry)).filter((flag) => !help.includes(`${flag} `))).toEqual([
    '--help',
    '--version',
  ]);
});

test('the reports page has every reporter', () => {
  expect(Array.from(read('docs/reports.md').matchAll(/^\| `([a-z-]+)` \|/gm), ([, name]) => name)).toEqual(
    Object.keys(REPORTERS),
  );
});

test("the README's example prints what it shows", () => {
  const box = project();
  cpSync(join(repository, 'fixtures/greet'), box.path('fixtures/greet'), { recursive: true });
  const [, words, shown] = /^```console\n\$ npm ci --silent && node bin\/dascov\.js (.*?)\n(.*?)^```/ms.exec(
    read('README.md'),
  );
  expect(box.dascov(words).stdout).toBe(shown);
});

// .ci/check-install runs the page's `npm install`.
posixTest('each command of the getting-started page prints what it shows', () => {
  const box = project({ 'node_modules/.bin/dascov': `#!/bin/sh\nexec node "${dascovBin}" "$@"\n` });
  chmodSync(box.path('node_modules/.bin/dascov'), 0o755);
  cpSync(join(repository, 'fixtures/greet'), box.dir, { recursive: true });
  const blocks = [...read('docs/getting-started.md').matchAll(/^```(console|json)\n(.*?)^```/gms)];
  expect(blocks.length).toBeGreaterThan(4);
  for (const [, kind, text] of blocks) {
    if (kind === 'json') box.write({ 'dascov.config.json': text });
    else {
      const [, command, gap, shown] = /^\$ (.*?)\n(…\n)?(.*)/s.exec(text);
      const { stdout } = box.exec('sh', ['-c', `${command} 2>&1`]);
      expect(gap ? stdout.slice(-shown.length) : stdout).toBe(shown);
    }
  }
});

test('each message on the troubleshooting page is one that dascov has', () => {
  const built = ['cli', 'runtime', 'bun-runtime']
    .map((name) => read(`dist/${name}.cjs`).replaceAll('\\\n', ''))
    .join('');
  const messages = read('docs/troubleshooting.md').match(/(?<=^\| `|`, `)[^`]+(?=`(?:, `[^`]+`)? \| [A-Z])/gm);
  expect(messages.length).toBeGreaterThan(15);
  expect(messages.filter((message) => !built.includes(message))).toEqual([]);
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (path) =>
    Array.from(readFileSync(path, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(([, target, anchor]) => {
    const path = join(repository, target ? join(dirname(page), target) : page);
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
