// Made-up LCOV with the habits of real producers: mostly small files, each producer with its own order and spelling.
const each = (count, make) => Array.from({ length: count }, (_, i) => make(i)).join('');
const hits = (i) => (i % 3 ? 1 + ((i * i) % 40) : 0);
const lines = (count, lineOf = (i) => i * 2 + 1) => each(count, (i) => `DA:${lineOf(i)},${hits(i)}\n`);
const totals = (tag, found) => `${tag}F:${found}\n${tag}H:${found - Math.ceil(found / 3)}\n`;
const functions = (count, lineOf, nameOf) =>
  each(count, (i) => `FN:${lineOf(i)},${nameOf(i)}\n`) +
  totals('FN', count) +
  each(count, (i) => `FNDA:${hits(i)},${nameOf(i)}\n`);
const branches = (count, idsOf) => each(count, (i) => `BRDA:${idsOf(i)},${hits(i)}\n`) + totals('BR', count);
const pairs = (i) => `${(i >> 1) * 6 + 3},${i >> 1},${i & 1}`;
const istanbul = (size) =>
  functions(
    size >> 2,
    (i) => (i - (i % 4 === 3)) * 8 + 1,
    (i) => `(anonymous_${i})`,
  ) +
  lines(size) +
  totals('L', size) +
  branches(size >> 1, pairs);

/** For each producer: how many sections, their mean number of lines, and a section from its path on. */
const PRODUCERS = {
  'Dart: lines alone': [270, 25, (n, size) => `lib/data/mappers/mapper_${n}.dart\n${lines(size)}${totals('L', size)}`],
  'Bun: functions as totals': [
    20,
    130,
    (n, size) => `lib/part-${n}.ts\n${totals('FN', 9)}${lines(size)}${totals('L', size)}`,
  ],
  'coverage.py: end lines, and branches with names': [
    40,
    48,
    (n, size) =>
      `src/agents/agent_${n}.py\n${lines(size)}${totals('L', size)}` +
      each(size >> 3, (i) => `FN:${i * 16 + 1},${i * 16 + 14},Agent.step_${i}\nFNDA:${hits(i)},Agent.step_${i}\n`) +
      totals('FN', size >> 3) +
      branches(size >> 2, (i) => `${(i >> 1) * 16 + 3},0,jump to line ${i * 8 + 5}`),
  ],
  'istanbul: a section for each test of the same two files': [
    190,
    0,
    (n) => `./node/test-${n % 2}.js\n${istanbul(23)}`,
  ],
  'nyc on Windows': [15, 37, (n, size) => `E:\\work\\app\\src\\part-${n}.ts\n${istanbul(size)}`],
  "Node.js's test runner: a block for each arm": [
    25,
    28,
    (n, size) =>
      `packages/part-${n}/index.mjs\n` +
      functions(
        size >> 4,
        (i) => i * 16 + 1,
        (i) => `resolve${i}`,
      ) +
      branches(size >> 2, (i) => `${((i * 7) % size) + 1},${i},0`) +
      lines(size, (i) => i + 1) +
      totals('L', size),
  ],
  '.NET: out of order, with repeats and long names': [
    15,
    14,
    (n, size) =>
      `C:\\temp\\Class${n}.cs\n` +
      functions(
        4,
        (i) => 40 - (i >> 1) * 30,
        (i) => `System.Void Test.Class${n}::set_Property${i}(System.String)`,
      ) +
      lines(size, (i) => ((i * 5) % 11) + 1) +
      totals('L', size),
  ],
  'gcovr: checksums, and CRLF': [
    3,
    30,
    (n, size) =>
      `/build/src/unit-${n}.cpp\n${each(size, (i) => `DA:${i + 1},${hits(i)},${String(i).padStart(32, 'c')}\n`)}`.replaceAll(
        '\n',
        '\r\n',
      ),
  ],
};

/** A tracefile for each producer. */
export function producersSections() {
  return Object.values(PRODUCERS).map(([count, mean, section]) =>
    each(count, (n) => `TN:\nSF:${section(n, 1 + ((n * 37) % (2 * mean + 1)))}end_of_record\n`),
  );
}
