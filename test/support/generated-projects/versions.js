import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installed } from '../install.js';
import { toolsFolder } from '../project.js';

/** The packages of each supported version. Those of test/tools are there already. */
export const VERSIONS = {
  'jest-29': 'jest@29 @babel/preset-typescript@7',
  'jest-30': undefined,
  'vitest-3': 'vite@7 vitest@3 @vitest/coverage-istanbul@3',
  'vitest-4': undefined,
  'vitest-5': 'vite@8 vitest@5 @vitest/coverage-istanbul@5',
};

const PROGRAMS = { jest: 'jest/bin/jest.js', vitest: 'vitest/vitest.mjs' };

/** The release of `runner` that is in the folder `packages`. */
export function releaseIn(packages, runner) {
  const { version } = JSON.parse(readFileSync(join(packages, runner, 'package.json'), 'utf8'));
  return { runner, version, major: Number.parseInt(version, 10), packages, program: join(packages, PROGRAMS[runner]) };
}

export function installRelease(name) {
  return releaseIn(VERSIONS[name] ? installed(VERSIONS[name]) : toolsFolder, name.split('-')[0]);
}
