import { cpSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, repository } from '../support/project.js';

/** Runs a copy of dascov that was installed without one scope of packages. */
function runWithout(scope, files, ...words) {
  const box = project({ ...files, '../dascov/node_modules/.keep': '' });
  for (const name of ['bin', 'dist', 'package.json'])
    cpSync(join(repository, name), box.path(`../dascov/${name}`), { recursive: true });
  for (const name of readdirSync(join(repository, 'node_modules')).filter((name) => name !== scope && name[0] !== '.'))
    symlinkSync(join(repository, 'node_modules', name), box.path(`../dascov/node_modules/${name}`), 'junction');
  return box.node([box.path('../dascov/bin/dascov.js'), 'run', '--lines', '1', '--', 'node', ...words]);
}

test.each([
  ['@oxc-parser', 'a.js', 'console.log(1);'],
  ['@oxc-transform', 'a.mts', 'enum E { A }\nconsole.log(E.A);'],
  ['@koromix', 'a.js', "process.kill(process.pid, 'SIGKILL');"],
])('without the addon of %s, the message names its package', (scope, name, code) => {
  const result = runWithout(scope, { [name]: code }, name);
  expect(result.stderr).toMatch(new RegExp(`${scope}/\\w+-${process.platform}-${process.arch}.* is not installed`));
  expect(result.status).not.toBe(0);
});
