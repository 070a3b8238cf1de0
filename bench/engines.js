// Compares the layouts of the two engines on every real file in node_modules, or in the folders given,
// and checks that the fast engine's output parses and gives the source back once its counters are taken out.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeLayout, realFiles } from '../test/support/engines.js';
import { importSource, repository } from './source.js';

const { instrument, withoutByteOrderMark } = await importSource('instrument/instrument.ts');
const { withoutCounters } = await importSource('instrument/counters.ts');
const { parse } = await importSource('instrument/syntax/parse.ts');
const folders =
  process.argv.length > 2
    ? process.argv.slice(2)
    : ['node_modules', 'bench/node_modules'].map((name) => join(repository, name));

function layoutBy(engine, source, path) {
  try {
    return instrument(source, { path, engine });
  } catch (error) {
    return { error };
  }
}

function problemWith(fast, reference, source, path) {
  if (fast.error) return `only istanbul takes it: ${fast.error.message}`;
  const [ours, theirs] = [new Set(describeLayout(fast.layout)), new Set(describeLayout(reference.layout))];
  const onlyIn = (a, b) => [...a].find((line) => !b.has(line));
  if (onlyIn(ours, theirs) || onlyIn(theirs, ours))
    return `fast: ${onlyIn(ours, theirs)}\n  istanbul: ${onlyIn(theirs, ours)}`;
  try {
    parse(fast.code, path);
  } catch (error) {
    return `its output does not parse at line ${error.line}: ${error.message}`;
  }
  const restored = withoutCounters(fast.code).replace(
    /;var \$dc\w+=\$dascov\("\S+?",\d+\);(?:function \$dc\w+\(i\)\{.*?\})?/,
    '',
  );
  const isExact = !fast.counters.startsWith('$dc') || restored.trimEnd() === withoutByteOrderMark(source).trimEnd();
  return isExact ? undefined : 'taking its counters out does not give the source';
}

const tally = { compared: 0, items: 0, differ: 0, notPrograms: 0 };
for (const path of realFiles(folders, 2 ** 20)) {
  const source = readFileSync(path, 'utf8');
  const reference = layoutBy('istanbul', source, path);
  if (reference.error) {
    tally.notPrograms++;
    console.log(`${path}\n  istanbul does not take it: ${reference.error.message}`);
    continue;
  }
  const problem = problemWith(layoutBy('fast', source, path), reference, source, path);
  tally.compared++;
  tally.items += describeLayout(reference.layout).length;
  if (problem) tally.differ++;
  if (problem) console.log(`${path}\n  ${problem}`);
}
console.log(
  `${tally.compared} files with ${tally.items} statements, functions and branches: the engines differ on ${tally.differ}`,
);
console.log(`${tally.notPrograms} more files are not programs to istanbul`);
process.exitCode = tally.differ > 0 || tally.compared === 0 ? 1 : 0;
