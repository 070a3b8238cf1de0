// Which files Bun runs as code, and which of them its own coverage has.
import { expect } from 'vitest';
import { linuxTest, posixTest, project } from '../support/project.js';

const HALF = 'export function used() {\n  return 1;\n}\nexport function unused() {\n  return 2;\n}\n';
const withBun = (files) => project(files, { tools: true });

posixTest('an extension that the bunfig makes code is measured, and a script without one is named', () => {
  const box = withBun({
    'bunfig.toml': '[loader]\n".es" = "js"\n',
    'bin/cli': `import { used } from '../src/half.es';\nused();\n`,
    'src/half.es': HALF,
  });
  const { status, stderr, files } = box.measure('bun bin/cli', { flags: ['--lines', '1'] });
  expect(files['src/half.es'].lines).toEqual({ 2: 1, 5: 0 });
  expect([status, stderr]).toEqual([2, expect.stringContaining('bin/cli is lost')]);
});

linuxTest.each([
  ['the bunfig', 'bun test', { 'bunfig.toml': '[loader]\n".js" = "text"\n' }],
  ['a flag', 'bun test --loader .js:text', {}],
])('a script that %s makes text stays as it is', (_, command, settings) => {
  const box = withBun({
    ...settings,
    'src/half.js': HALF,
    'a.test.ts': `import text from './src/half.js';\ntest('a', () => expect(text).toBe(${JSON.stringify(HALF)}));`,
  });
  const { status, stderr } = box.measure(command);
  expect(status, stderr).toBe(0);
});

posixTest('a file that Bun can parse and dascov cannot passes no gate', () => {
  const box = withBun({
    'bunfig.toml': '[loader]\n".ts" = "tsx"\n',
    'src/main.js': `import './view.ts';\nglobalThis.ran = true;\n`,
    'src/view.ts': '/** @jsxRuntime classic */\nexport const view = () => <p>a</p>;\n',
  });
  const { status, stderr } = box.dascov('run --lines 1 -- bun src/main.js');
  expect([status, stderr]).toEqual([2, expect.stringContaining('src/view.ts is lost')]);
});

posixTest.each([
  ['a preload', 'preload = ["./src/half.ts"]', 'src/half.ts'],
  ['a source in a folder named test', '', 'src/test/half.ts'],
])("%s fails the bunfig's threshold, as it does under Bun", (_, setting, path) => {
  const box = withBun({
    'bunfig.toml': `[test]\ncoverageThreshold = 0.9\n${setting}\n`,
    [path]: HALF,
    'a.test.ts': `import { used } from './${path}';\ntest('a', () => { used(); });`,
  });
  expect(box.exec('bun', ['test', '--coverage']).status).toBe(1);
  const { status, files } = box.measure('bun test');
  expect([status, Object.keys(files)]).toEqual([1, [path]]);
});
