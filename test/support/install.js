import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const nameOf = (spec) => spec.replace(/(?<=.)@.*/, '');

/** DASCOV_TEST_RELEASES lists versions, such as `next@17.0.1`, to take in place of those that a test names. */
function withChosenReleases(packages) {
  const releases = process.env.DASCOV_TEST_RELEASES?.split(' ') ?? [];
  const chosen = (spec) => releases.find((release) => nameOf(release) === nameOf(spec)) ?? spec;
  return packages.split(' ').map(chosen).join(' ');
}

/** The `node_modules` with these packages. Each list is installed once on a machine. */
export function installed(named) {
  const packages = withChosenReleases(named);
  const folder = join(
    tmpdir(),
    'ecosystem-of-dascov',
    createHash('sha256').update(packages).digest('hex').slice(0, 12),
  );
  if (!existsSync(join(folder, 'installed'))) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{}');
    execFileSync('npm', ['install', '--silent', '--legacy-peer-deps', '--no-audit', ...packages.split(' ')], {
      cwd: folder,
    });
    writeFileSync(join(folder, 'installed'), '');
  }
  return join(folder, 'node_modules');
}

/** Turbopack follows no link out of a project, so the packages are put into it, as hard links. */
export function installInto(project, packages) {
  execFileSync('cp', ['-al', installed(packages), project]);
}
