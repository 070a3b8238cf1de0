// Checks dascov's counts against nyc's, record by record, on real programs.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readLcovCounts, tools, workspace } from './workspace.js';

const CASES = [
  [
    "semver's command",
    ['semver'],
    ['semver/bin/semver.js', '-r', '^1.2 || 3.x', '-p', '1.2.3-beta.1+build', '3.1.0', '0.9.0'],
  ],
  ["qs's test suite", ['qs'], ['node_modules/tape/bin/tape', 'qs/test/**/*.js']],
];

let differences = 0;
for (const [name, copies, args] of CASES) {
  const { dir, env, remove } = workspace({ copies });
  const counts = ['dascov', 'nyc'].map((tool) => {
    const { status, stderr } = spawnSync('node', [...tools[tool], 'node', ...args], {
      cwd: dir,
      env,
      encoding: 'utf8',
    });
    if (status !== 0) throw new Error(`${tool} on ${name} ended with ${status}: ${stderr}`);
    return readLcovCounts(readFileSync(join(dir, tool, 'lcov.info'), 'utf8')).filter(
      (record) => !record.includes('/test/'),
    );
  });
  remove();
  const [ours, theirs] = counts;
  const differing = [...ours.filter((record, i) => record !== theirs[i]), ...theirs.slice(ours.length)];
  const number = (tag) => theirs.filter((record) => record.includes(` ${tag}:`)).length;
  console.log(
    `${name}: ${number('DA')} lines, ${number('FNDA')} functions, ${number('BRDA')} branch arms; ${differing.length} differ from nyc's`,
  );
  if (differing.length > 0) console.log(differing.slice(0, 10));
  differences += theirs.length === 0 ? 1 : differing.length;
}
process.exitCode = differences > 0 ? 1 : 0;
