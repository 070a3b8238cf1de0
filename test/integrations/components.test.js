import { expect, test } from 'vitest';
import { components, SIDES } from '../support/components.js';
import { project } from '../support/project.js';
import { complaints } from '../support/runners.js';

const suite = `import { expect, test } from 'vitest';
import { Counter, counter } from './count.svelte.ts';
const all = Object.entries(import.meta.glob('./*.{vue,svelte}', { eager: true }));
test.each([...all, ...all].filter(([name]) => !name.includes('Unused')))('%s', async (name, module) => {
  const made = (name.endsWith('.vue') ? vue : svelte)(module.default, { name: 'x' });
  await (name.includes('Throws') ? expect(made).rejects.toThrow(SyntaxError) : made);
});
test('runes', () => {
  expect([new Counter().double, new Counter().count, counter()()]).toEqual([0, 0, 2]);
  counter(2);
});`;

/** A component's text, with the reported counts in place of the expected. */
function annotated(source, { statementMap, fnMap, branchMap, s, f, b }) {
  const lines = source.split('\n').map((line, index) => {
    const here = (map, counts) =>
      Object.keys(map).flatMap((key) => ((map[key].loc ?? map[key]).start.line === index + 1 ? [counts[key]] : []));
    const [functions, branches] = [here(fnMap, f).map((n) => `f${n}`), here(branchMap, b).map((arms) => `[${arms}]`)];
    const counts = [here(statementMap, s).join(), functions.join(), branches.join('')].filter(Boolean).join(' ');
    return line.replace(/ \/\/= .*/, '') + (counts && ` //= ${counts}`);
  });
  return lines.join('\n');
}

test.each(Object.keys(SIDES))('components compiled for the %s have the counts of their scripts', (side) => {
  const { config, make } = SIDES[side];
  const files = {
    ...components,
    'package.json': '{"type":"module"}',
    'a.test.js': `${make}\n${suite}`,
    'vitest.config.mjs': `import vue from '@vitejs/plugin-vue';
import { svelte } from '@sveltejs/vite-plugin-svelte';
export default { plugins: [vue(), svelte()], ${config} };`,
  };
  const box = project(files, { tools: true });
  const result = box.dascov('run -r json=out.json -- vitest run');
  // Vue moves a constant that stands after the statement that throws.
  const inDoubt = expect.stringMatching(/Throws\.vue: counted as missed.*: 1 statement$/);
  expect([result.status, complaints(result)], result.stderr).toEqual([0, [inDoubt]]);
  const report = JSON.parse(box.read('out.json'));
  for (const [name, source] of Object.entries(components)) {
    const expected = source.replace(/(?<=\/\/= )(.*) \| (.*)/g, side === 'server' ? '$1' : '$2');
    expect.soft(annotated(source, report[box.path(name)]), name).toBe(expected);
  }
});
