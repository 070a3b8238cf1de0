// Coverage of a made-up project. Each file has 200 lines, 20 functions and 60 branch arms, and a fifth of each is missed.
// Each shard has its own counts.
export const LINES = 200;

const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const pathOf = (file) => `packages/package-${file % 100}/src/components/module-${file}.c`;
const nameOf = (file, i) => `Module${file}.handle${i}`;
const hitsIn = (file, shard) => (i) => (i % 5 ? 1 + ((i * 7919 + (file + shard) * 104729) % 999_983) : 0);

function section(file, shard, uneven) {
  const records = (count, record) => each(count, record).join('');
  const hits = hitsIn(file, shard);
  const arm = (i) =>
    uneven && ((i >> 1) + file + shard) % 10 === 0 ? '' : `BRDA:${(i >> 1) * 30 + 6},${i >> 1},${i & 1},${hits(i)}\n`;
  return (
    `TN:\nSF:${pathOf(file)}\n` +
    records(20, (i) => `FN:${i * 50 + 1},${nameOf(file, i)}\n`) +
    `${records(20, (i) => `FNDA:${hits(i)},${nameOf(file, i)}\n`)}FNF:20\nFNH:16\n` +
    `${records(60, arm)}BRF:60\nBRH:48\n` +
    `${records(LINES, (i) => `DA:${i * 5 + 1},${hits(i)}\n`)}LF:${LINES}\nLH:${LINES * 0.8}\nend_of_record\n`
  );
}

/** LCOV. With `uneven`, a shard lacks its own tenth of the branches, as V8's reports do. */
export function sections(files, { first = 0, shard = 0, uneven = false }) {
  return each(files, (i) => section(first + i, shard, uneven)).join('');
}

/** istanbul's coverage-final.json. */
export function finalJson(files, { shard }) {
  const byId = (count, make) => ({ ...each(count, make) });
  const on = (line) => ({ start: { line, column: 2 }, end: { line, column: 40 } });
  const entry = (file) => {
    const hits = hitsIn(file, shard);
    return {
      path: pathOf(file),
      statementMap: byId(LINES, (i) => on(i * 5 + 1)),
      fnMap: byId(20, (i) => ({ name: nameOf(file, i), decl: on(i * 50 + 1), loc: on(i * 50 + 1) })),
      branchMap: byId(30, (i) => ({ type: 'if', loc: on(i * 30 + 6), locations: [on(i * 30 + 6), on(i * 30 + 7)] })),
      s: byId(LINES, hits),
      f: byId(20, hits),
      b: byId(30, (i) => [hits(i * 2), hits(i * 2 + 1)]),
    };
  };
  return JSON.stringify(Object.fromEntries(each(files, (file) => [pathOf(file), entry(file)])));
}
