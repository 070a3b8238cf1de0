// A file has the same numbers, whichever way it got its counters.
import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const FLAGS = ['--ignore-class-method', 'render'];
const files = {
  'package.json': '{"type":"module"}',
  'src/view.js': `class View {
  render() {
    return 1;
  }
  size() {
    return 2;
  }
}
console.log(new View().size());
`,
  'test/build.js': `await (await import('vite')).build({ logLevel: 'silent', build: { ssr: 'src/view.js' } });`,
};

test('--ignore-class-method holds in a build as it does in Node.js', () => {
  const box = project(files, { tools: true });
  const direct = box.measure('node src/view.js', { flags: FLAGS }).files;
  const script = `await import('./test/build.js'); await import('./dist/view.js');`;
  const built = box.measure(['node', '--input-type=module', '-e', script], { flags: [...FLAGS, '--builds'] }).files;
  expect(direct['src/view.js'].functions).toEqual({ 'View.size': 1 });
  expect(built).toEqual(direct);
});

test('a build that was made without it is named', () => {
  const box = project(files);
  box.dascov('instrument src --to measured');
  const { stderr } = box.measure('node measured/view.js', { flags: FLAGS });
  expect(stderr).toContain('those methods count in src/view.js');
});
