import { readdirSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BUILT, measured } from '../plugin/bundlers.js';
import { driving, html, pageProject } from '../support/pages.js';

test('a minified build of Vite counts its page and its worker, under a strict policy', () => {
  const box = pageProject({
    'vite.config.mjs': `import dascov from 'dascov/plugin';
export default { logLevel: 'warn', plugins: [dascov.vite({ enabled: true })] };`,
    'index.html': html('/src/main.ts'),
    'src/size.ts': `export function size(n: number): string {\n  return n > 5 ? 'many' : 'few';\n}`,
    'src/worker.ts': `import { size } from './size.ts';\nconst answer = size(9);\nsetTimeout(postMessage, 100, answer);`,
    'src/main.ts': `import { size } from './size.ts';
const worker = new Worker(new URL('./worker.ts', import.meta.url));
worker.onmessage = ({ data }) => { document.title = data + size(1) + size(2); };`,
    'test/e2e.mjs': driving(`while (!(await page.title())) await new Promise((done) => setTimeout(done, 50));`),
  });
  expect(box.exec('vite', ['build'])).toMatchObject(BUILT);
  expect(readdirSync(box.path('dist/assets')).filter((name) => !name.endsWith('.js'))).toEqual([]);
  // The build must hold all that a run needs.
  rmSync(box.path('node_modules/.cache'), { recursive: true, force: true });
  expect(measured(box, 'node test/e2e.mjs')).toMatchObject({
    'src/size.ts': { functions: { size: 3 }, branches: { 2: [[1, 2]] } },
    'src/worker.ts': { lines: { 2: 1, 3: 1 } },
  });
});
