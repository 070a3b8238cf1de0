// zod's tests under Jest and Vitest: unmeasured, under dascov, and with each of the runner's providers, writing LCOV.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { check, inTurns, ms, ROUNDS, table, timeNode } from './timing.js';
import { peers, readLcovCounts, tools, workspace } from './workspace.js';
import { ZOD_SUITE } from './zod-suite.js';

const COVERS = 'zod/src/v4/core/schemas.ts';

const RUNNERS = {
  'Jest with Babel': {
    command: [join(peers, 'jest/bin/jest.js'), '--ci'],
    coverage: (provider) => [
      '--coverage',
      `--coverageProvider=${provider === 'istanbul' ? 'babel' : provider}`,
      '--coverageReporters=lcovonly',
      `--coverageDirectory=${provider}`,
    ],
  },
  Vitest: {
    command: [join(peers, 'vitest/vitest.mjs'), 'run'],
    coverage: (provider) => [
      '--coverage',
      `--coverage.provider=${provider}`,
      '--coverage.reporter=lcovonly',
      `--coverage.reportsDirectory=${provider}`,
    ],
  },
};

function commandsOf({ command, coverage }) {
  return {
    plain: command,
    dascov: [...tools.dascov, 'node', ...command],
    istanbul: [...command, ...coverage('istanbul')],
    v8: [...command, ...coverage('v8')],
  };
}

/** One run, which must pass as many tests as the others and, if it is measured, show a line that ran. */
function runChecked(tool, args, place, totals) {
  rmSync(join(place.dir, tool), { recursive: true, force: true });
  const result = timeNode(args, place);
  const passed = /^\s*Tests:?\s+(\d+) passed/m.exec(stripVTControlCharacters(result.stdout + result.stderr))?.[1];
  check(passed && totals.add(passed).size === 1, `${tool} passed ${passed ?? 'no'} tests, of ${[...totals][0]}`);
  if (tool === 'plain') return result;
  const records = readLcovCounts(readFileSync(join(place.dir, tool, 'lcov.info'), 'utf8'));
  check(
    records.some((record) => record.startsWith(`${COVERS} DA:`) && !record.endsWith(',0')),
    `${tool} shows no run line in ${COVERS}`,
  );
  return result;
}

const row = table('Test runners', [
  'Suite',
  'Unmeasured (CPU)',
  'dascov',
  'istanbul provider',
  'V8 provider',
  'dascov ÷ faster provider',
]);

function printRow(name, { plain, dascov, istanbul, v8 }) {
  const both = (format) => `${format('milliseconds')} (${format('cpu')})`;
  row(
    name,
    both((time) => ms(plain[time])),
    ...[dascov, istanbul, v8].map((result) => both((time) => `${(result[time] / plain[time]).toFixed(2)}×`)),
    both((time) => (dascov[time] / Math.min(istanbul[time], v8[time])).toFixed(2)),
  );
}

for (const [name, runner] of Object.entries(RUNNERS).filter(([name]) => name.includes(process.env.BENCH_ONLY ?? ''))) {
  // Each has a project of its own, so that its last cold run leaves the caches for its warm ones.
  const contenders = Object.entries(commandsOf(runner)).map(([tool, args]) => [tool, args, workspace(ZOD_SUITE)]);
  const totals = new Set();
  for (const [cache, rounds] of Object.entries({ cold: Math.ceil(ROUNDS / 3), warm: ROUNDS })) {
    const runs = contenders.map(([tool, args, place]) => [
      tool,
      () => {
        if (cache === 'cold') rmSync(join(place.dir, 'node_modules/.cache'), { recursive: true, force: true });
        return runChecked(tool, args, place, totals);
      },
    ]);
    printRow(`${name}, ${cache}`, inTurns(Object.fromEntries(runs), rounds));
  }
  for (const [, , place] of contenders) place.remove();
}
