// Whole commands: unmeasured, and under dascov, nyc and c8, each writing LCOV.
// The share is (dascov - unmeasured) ÷ (faster peer - unmeasured), and `target` is the most that it should be.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { check, inTurns, mb, ms, table, timeNode, times } from './timing.js';
import { WORKLOADS } from './workloads.js';
import { readLcovCounts, tools, workspace } from './workspace.js';

const row = table('Whole commands', [
  'Workload',
  'Unmeasured',
  'dascov',
  'nyc',
  'c8',
  "Share of the faster peer's added time",
  'At most',
  'Peak: dascov, nyc, c8',
]);

for (const workload of WORKLOADS.filter(({ name }) => name.includes(process.env.BENCH_ONLY ?? ''))) {
  const { name, target, cold, covers, blind = [], args = ['a.js'], ownArgs = args } = workload;
  const place = workspace(workload);
  const measured = (tool) => () => {
    rmSync(join(place.dir, tool), { recursive: true, force: true });
    if (cold) rmSync(join(place.dir, 'node_modules/.cache'), { recursive: true, force: true });
    const result = timeNode([...tools[tool], 'node', ...(tool === 'dascov' ? ownArgs : args)], place);
    const records = readLcovCounts(readFileSync(join(place.dir, tool, 'lcov.info'), 'utf8'));
    check(
      records.some((record) => record.startsWith(`${covers} DA:`) && !record.endsWith(',0')),
      `${tool} shows no run line in ${covers}`,
    );
    return result;
  };
  const seeing = Object.keys(tools).filter((tool) => !blind.includes(tool));
  const contenders = {
    plain: () => timeNode(args, place),
    ...Object.fromEntries(seeing.map((tool) => [tool, measured(tool)])),
  };
  inTurns(contenders, 1);
  const { plain, dascov, nyc, c8 } = inTurns(contenders);
  place.remove();

  const fasterPeer = Math.min(nyc?.milliseconds ?? Infinity, c8.milliseconds);
  const share = (dascov.milliseconds - plain.milliseconds) / (fasterPeer - plain.milliseconds);
  const each = [dascov, nyc, c8];
  row(
    name,
    ms(plain.milliseconds),
    ...each.map((result) => (result ? times(result.milliseconds / plain.milliseconds) : 'blind')),
    `**${share.toFixed(2)}**`,
    target ?? '-',
    each.map((result) => (result ? mb(result.megabytes) : '-')).join(', '),
  );
}
