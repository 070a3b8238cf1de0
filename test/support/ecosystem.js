// Packages that are too large, or too many versions of one, for test/tools.

import { expect } from 'vitest';
import { installed } from './install.js';
import { project } from './project.js';
import { complaints } from './runners.js';

/** A project that has these packages. They are installed once, and kept in the temporary folder. */
export function projectWith(packages, files) {
  return project(files, { tools: installed(packages) });
}

/** The files of a command that passes unmeasured, and then measured without a complaint. */
export function passing(box, command, options) {
  const plain = box.exec('sh', ['-c', command], options);
  expect(plain.status, plain.stdout + plain.stderr).toBe(0);
  const result = box.measure(command, options);
  expect([result.status, complaints(result)], result.stdout + result.stderr).toEqual([0, []]);
  return result.files;
}
