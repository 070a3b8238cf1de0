// What --measure conditions adds to a measured run of the parser workload.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, inTurns, ms, table, timeNode } from './timing.js';
import { WORKLOADS } from './workloads.js';
import { tools, workspace } from './workspace.js';

const place = workspace(WORKLOADS.find(({ name }) => name.startsWith('acorn parsing')));
const runs = {
  plain: () => timeNode(['a.js'], place),
  usual: () => timeNode([...tools.dascov, 'node', 'a.js'], place),
  conditions: () => timeNode([...tools.dascov.toSpliced(2, 0, '--measure', 'conditions'), 'node', 'a.js'], place),
};
inTurns(runs, 1);
const times = Object.values(inTurns(runs)).map(({ milliseconds }) => milliseconds);
check(/^MCH:[1-9]/m.test(readFileSync(join(place.dir, 'dascov/lcov.info'), 'utf8')), 'no condition was counted');
place.remove();

const [plain, usual, conditions] = times;
const row = table('Conditions', ['Unmeasured', 'Measured', 'With conditions', 'Added time ÷ that of measuring']);
row(...times.map(ms), ((conditions - plain) / (usual - plain)).toFixed(2));
