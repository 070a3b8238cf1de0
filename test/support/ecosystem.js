// Packages that are too large, or too many versions of one, for test/tools.

import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from 'vitest';
import { project } from './project.js';
import { complaints } from './runners.js';

/** A project that has these packages. They are installed once, and kept in the temporary folder. */
export function projectWith(packages, files) {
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
  return project(files, { tools: join(folder, 'node_modules') });
}

/** The files of a command that passes unmeasured, and then measured without a complaint. */
export function passing(box, command, options) {
  const plain = box.exec('sh', ['-c', command], options);
  expect(plain.status, plain.stdout + plain.stderr).toBe(0);
  const result = box.measure(command, options);
  expect([result.status, complaints(result)], result.stdout + result.stderr).toEqual([0, []]);
  return result.files;
}
