// The commands and examples of the manual.
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dascovBin, posixTest, project, repository } from '../support/project.js';

function blocksOf(page, heading) {
  const section = readFileSync(join(repository, 'docs', page), 'utf8').split(`# ${heading}\n`)[1];
  return Array.from(section.matchAll(/^```\w*\n(.*?)^```/gms), ([, text]) => text);
}

function shell(commands, files) {
  const box = project({ ...files, 'bin/dascov': `#!/bin/sh\nexec node "${dascovBin}" "$@"\n` }, { tools: true });
  chmodSync(box.path('bin/dascov'), 0o755);
  return box.exec('sh', ['-ec', `PATH="$PWD/bin:$PATH"\n${commands.replaceAll('npx ', '')}`]);
}

posixTest("the shards of Jest meet Jest's threshold together", () => {
  const calls = (name) => `test('${name}', () => { require('../a.js').${name}(); });`;
  const { status, stdout, stderr } = shell(blocksOf('saved-runs.md', 'Saved runs')[0], {
    'jest.config.json': '{"coverageThreshold":{"global":{"functions":100}}}',
    'a.js': 'exports.one = () => 1;\nexports.two = () => 2;\n',
    'test/one.test.js': calls('one'),
    'test/two.test.js': calls('two'),
  });
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^a\.js +100%/m)]);
  expect(stderr).toMatch(/using the coverage settings of Jest \(.*thresholds\)\n.*wrote coverage/);
});

test('the example of the format is what a run saves', () => {
  const { stdout } = project({ 'a.js': 'exports.a = 1;\n' }).dascov('run -r dascov=- -- node a.js');
  expect(stdout).toBe(blocksOf('saved-runs.md', 'The format')[0]);
});

posixTest('the comparison with c8 prints what the guide shows', () => {
  const [commands, shown] = blocksOf('migrating.md', 'Compare with your former tool');
  const { status, stdout } = shell(commands, {
    'package.json': '{"scripts":{"test":"node test/all.js"}}',
    'src/price.js': `// Prices.
exports.net = (price) => {
  if (price < 0) {
    return 0;
  }
  return price / 1.2;
};

exports.gross = (price) =>
  price * 1.2;
`,
    'src/tax.mjs': 'export const tax = (n) => {\n  return n / 5;\n};\n',
    'spec/helper.js': 'exports.help = 1;\n',
    'test/all.js': `require('../src/price.js').net(1);\nrequire('../spec/helper.js');\nimport('../src/tax.mjs');`,
  });
  expect([status, stdout.slice(-shown.length)]).toEqual([0, shown]);
});
