// Published packages as a monorepo, in which an app's tests import each package's bundle.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { peers } from './workspace.js';

// A mutation may leave a package that does not build. Its tests then fail for want of a bundle.
const BUILD = `import { existsSync, readdirSync } from 'node:fs';
import { build } from 'vite';
for (const root of readdirSync('.').filter((name) => existsSync(name + '/src'))) {
  const entry = 'src/' + readdirSync(root + '/src').find((name) => /^index\\.[jt]s$/.test(name));
  const rollupOptions = { external: (id) => /^[\\w@]/.test(id) };
  const lib = { entry, formats: ['es'], fileName: () => 'index.mjs' };
  await build({ root, logLevel: 'silent', build: { lib, minify: false, sourcemap: true, rollupOptions } }).catch(() => {});
}`;

/** `given` are files that replace the published ones. */
export function monorepoFiles(packages, given) {
  const files = { ...given, 'build.mjs': BUILD, 'vitest.setup.js': 'globalThis.jest = vi;' };
  files['vitest.config.mjs'] = given['vitest.config.mjs'].replace(
    `['**/__tests__/*.ts']`,
    `['**/__tests__/*.[jt]s'], setupFiles: ['vitest.setup.js']`,
  );
  for (const name of packages) {
    files[`${name}/package.json`] = JSON.stringify({ name });
    const tests = readdirSync(join(peers, name, 'src'), { recursive: true }).filter((path) =>
      /__tests__\/[^/]+\.[jt]s$/.test(path),
    );
    for (const path of tests.map((each) => `${name}/src/${each}`)) {
      const text = given[path] ?? readFileSync(join(peers, path), 'utf8');
      files[`app/__tests__/${path.replaceAll('/', '-')}`] = text.replace(
        /from '\.\.[^']*'/g,
        `from '../../${name}/dist/index.mjs'`,
      );
    }
  }
  return files;
}

export function buildPackages({ dir, env }) {
  execFileSync(process.execPath, ['build.mjs'], { cwd: dir, env });
}
