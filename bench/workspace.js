// A scratch project for the benchmarks, and the command line of each tool.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { repository } from './source.js';

export const peers = join(import.meta.dirname, 'node_modules');
export const dascovBin = join(repository, 'bin/dascov.js');

/** Each writes LCOV to `<tool>/lcov.info`. The command to measure follows. */
export const tools = {
  dascov: [dascovBin, 'run', '-r', 'lcov=dascov/lcov.info', '--'],
  nyc: [join(peers, 'nyc/bin/nyc.js'), '--reporter=lcovonly', '--report-dir=nyc', '--exclude=**/test/**'],
  c8: [join(peers, 'c8/bin/c8.js'), '--reporter=lcovonly', '--report-dir=c8', '--exclude=**/test/**'],
};

/** `copies` are packages to copy into the project, where they are measured. All packages are its dependencies. */
export function workspace({ copies = [], files = {} }) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'bench-of-dascov-')));
  mkdirSync(join(dir, 'node_modules'));
  for (const name of readdirSync(peers))
    if (name[0] !== '.') symlinkSync(join(peers, name), join(dir, 'node_modules', name));
  for (const name of copies) cpSync(join(peers, name), join(dir, name), { recursive: true });
  for (const [name, content] of Object.entries({ 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(dir, name)), { recursive: true });
    writeFileSync(join(dir, name), content);
  }
  // Extra certificates slow every start of Node.js, which would flatter all the ratios.
  const { NODE_EXTRA_CA_CERTS, ...env } = process.env;
  env.PATH = dirname(process.execPath) + delimiter + env.PATH;
  return { dir, env, remove: () => rmSync(dir, { recursive: true, force: true }) };
}

/** Every line, function and branch record, led by its path. Functions go by line, as tools name them differently. */
export function readLcovCounts(text) {
  return text
    .split('end_of_record')
    .flatMap((section) => {
      const path = /^SF:(.*)/m.exec(section)?.[1];
      const starts = Array.from(section.matchAll(/^FN:(\d+)/gm), (match) => match[1]);
      const calls = Array.from(section.matchAll(/^FNDA:(\d+)/gm), (match, i) => `FNDA:${starts[i]},${match[1]}`);
      return [...calls, ...(section.match(/^(?:BR)?DA:.*/gm) ?? [])].map((record) => `${path} ${record}`);
    })
    .sort();
}
