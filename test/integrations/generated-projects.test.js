// A few of the seeds that .ci/test-fidelity runs by the hundred.
import { expect } from 'vitest';
import { compareSeed } from '../support/generated-projects/compare.js';
import { releaseIn } from '../support/generated-projects/versions.js';
import { posixTest, toolsFolder } from '../support/project.js';

const SEEDS = { jest: [1, 2, 3, 4], vitest: [1, 2, 3] };

for (const [runner, seeds] of Object.entries(SEEDS)) {
  posixTest.each(seeds)(`${runner}'s own coverage has the same files, counts and exit code on project %i`, (seed) => {
    const { differences, folder } = compareSeed(releaseIn(toolsFolder, runner), seed);
    expect(differences, `the project is kept in ${folder}`).toEqual([]);
  });
}
