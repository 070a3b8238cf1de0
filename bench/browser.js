// What counters add to a build of Vite and to a busy page, beside vite-plugin-istanbul.
// The page parses with acorn, and checks the trees with zod.
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { launchChromium } from '../test/support/chromium.js';
import { repository } from './source.js';
import { check, inTurns, median, ms, ROUNDS, table, timeNode } from './timing.js';
import { peers, workspace } from './workspace.js';

/** Each plugin, and a text that only its counters put into a build. */
const PLUGINS = {
  plain: { load: '', use: '' },
  dascov: { load: `import dascov from 'dascov/plugin';`, use: 'dascov.vite({ enabled: true })', mark: '$dascov' },
  istanbul: {
    load: `import istanbul from 'vite-plugin-istanbul';`,
    use: `istanbul({ include: 'src/**', forceBuildInstrument: true })`,
    mark: '__coverage__',
  },
};
const TOOLS = Object.keys(PLUGINS);
const rounds = Math.min(ROUNDS, 3);

const MAIN = `import { parse } from './acorn.js';
import text from './acorn.js?raw';
import * as z from './zod/external.ts';
const Node = z.object({ type: z.string(), start: z.number().int(), end: z.number().min(0) });
window.work = () => {
  let nodes = 0;
  const visit = (value) => {
    if (value?.type && Node.safeParse(value).success) nodes++;
    if (value && typeof value === 'object') Object.values(value).forEach(visit);
  };
  for (let i = 0; i < 4; i++) visit(parse(text, { ecmaVersion: 2022, sourceType: 'module' }));
  return nodes;
};`;

const configs = Object.entries(PLUGINS).map(([tool, { load, use }]) => [
  `${tool}.config.mjs`,
  `${load}\nexport default { logLevel: 'error', plugins: [${use}], build: { outDir: '${tool}',
    rollupOptions: { input: 'src/main.js', output: { format: 'iife', entryFileNames: 'main.js' } } } };`,
]);
const place = workspace({ files: { 'src/main.js': MAIN, ...Object.fromEntries(configs) } });

function build(tool) {
  const result = timeNode([join(peers, 'vite/bin/vite.js'), 'build', '--config', `${tool}.config.mjs`], place);
  const code = readFileSync(join(place.dir, tool, 'main.js'), 'utf8');
  check(code.includes(PLUGINS[tool].mark ?? ''), `the build with ${tool} has no counters`);
  return { ...result, code };
}

/** The time lasts until the next task, and so includes that in which dascov sends its counts. */
async function runPage(browser, code) {
  const page = await browser.newPage();
  await page.addScriptTag({ content: code });
  const result = await page.evaluate(async () => {
    const start = performance.now();
    const nodes = window.work();
    await new Promise((done) => setTimeout(done));
    return { nodes, milliseconds: performance.now() - start };
  });
  await page.close();
  return result;
}

try {
  symlinkSync(repository, join(place.dir, 'node_modules/dascov'));
  cpSync(join(peers, 'acorn/dist/acorn.mjs'), join(place.dir, 'src/acorn.js'));
  cpSync(join(peers, 'zod/src/v3'), join(place.dir, 'src/zod'), { recursive: true });
  const builds = inTurns(Object.fromEntries(TOOLS.map((tool) => [tool, () => build(tool)])), rounds);

  const browser = await launchChromium();
  const runs = Object.fromEntries(TOOLS.map((tool) => [tool, []]));
  for (let round = 0; round < rounds; round++) {
    for (const tool of TOOLS) runs[tool].push(await runPage(browser, builds[tool].code));
  }
  await browser.close();
  const answers = new Set(Object.values(runs).flatMap((each) => each.map(({ nodes }) => nodes)));
  check(answers.size === 1 && !answers.has(0), `the pages counted ${[...answers]} nodes`);

  const row = table('In a browser', ['Time', 'Unmeasured', 'dascov adds', 'vite-plugin-istanbul adds', 'Ratio']);
  const compare = (name, timeOf) => {
    const [plain, ...added] = TOOLS.map((tool) => timeOf(tool) - (tool === 'plain' ? 0 : timeOf('plain')));
    row(name, ms(plain), ...added.map(ms), (added[0] / added[1]).toFixed(2));
  };
  compare('Build', (tool) => builds[tool].milliseconds);
  if (!Number.isNaN(builds.plain.cpu)) compare('Build (CPU)', (tool) => builds[tool].cpu);
  compare('Page', (tool) => median(runs[tool].map(({ milliseconds }) => milliseconds)));
} finally {
  place.remove();
}
