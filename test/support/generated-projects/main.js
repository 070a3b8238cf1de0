// The program behind .ci/test-fidelity.
import { compareSeed } from './compare.js';
import { installRelease, VERSIONS } from './versions.js';

/** `1-3,7` gives 1, 2, 3 and 7. */
function seedsOf(ranges) {
  return ranges.split(',').flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
}

function tally(names) {
  const distinct = [...new Set(names)].sort();
  return distinct.map((name) => `${name} (${names.filter((other) => other === name).length})`).join(', ');
}

function testVersion(name, seeds) {
  const release = installRelease(name);
  const results = seeds.map((seed) => {
    const result = compareSeed(release, seed);
    if (result.differences.length > 0)
      console.log(
        [`.ci/test-fidelity ${name} ${seed}  # kept in ${result.folder}`, ...result.differences].join('\n  '),
      );
    return result;
  });
  const differing = results.filter(({ differences }) => differences.length > 0);
  console.log(`${release.runner} ${release.version}: ${differing.length} of ${seeds.length} seeds differ`);
  console.log(`  The runner's own outcomes: ${tally(results.map(({ outcome }) => outcome))}`);
  console.log(`  Explained differences: ${tally(results.flatMap(({ explained }) => explained)) || 'none'}`);
  console.log(`  Drawn: ${tally(results.flatMap(({ drawn }) => drawn))}`);
  if (differing.length > 0) process.exitCode = 1;
}

const [version = 'all', ranges = '1-200'] = process.argv.slice(2);
const seeds = /^\d+(?:-\d+)?(?:,\d+(?:-\d+)?)*$/.test(ranges) ? seedsOf(ranges) : [];
if ((version === 'all' || version in VERSIONS) && seeds.length > 0) {
  for (const name of version === 'all' ? Object.keys(VERSIONS) : [version]) testVersion(name, seeds);
} else {
  console.error(`Usage: .ci/test-fidelity [all|${Object.keys(VERSIONS).join('|')}] [seeds, such as 1-200 or 7,31]`);
  process.exitCode = 2;
}
