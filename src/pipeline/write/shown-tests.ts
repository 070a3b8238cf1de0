/** Turns indexes of tests into what a report shows: the tests of each line. */

import { statSync } from 'node:fs';
import { portableDigest } from '../../basics/digest.ts';
import { InputError, listSome, printable } from '../../basics/messages.ts';
import { compareText } from '../../coverage/model.ts';
import { union } from '../../coverage/recording.ts';
import type { IndexedSource, TestIndex } from '../../impact/types.ts';
import { labelOf, testsOfLine } from '../../impact/who.ts';
import { warning } from '../../problems/problem.ts';
import type { ShownTests } from '../../report/report.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Collected } from '../collect/collected.ts';
import { readIndexes, sourceReader } from '../index-files.ts';

/** Returns nothing where there is no index to show. */
export function shownTests(collected: Collected, { files: { root }, outputs }: Settings): ShownTests | undefined {
  const indexes = indexesOf(collected, outputs.indexes);
  if (indexes.length === 0) return undefined;
  const read = sourceReader(root);
  const known = [...collected.coverage.keys()].filter((path) => indexes.some(({ sources }) => sources.has(path)));
  const outdated = known.filter((path) => {
    const text = read(path);
    const digest = text === undefined ? undefined : portableDigest(text);
    return indexes.some(({ sources }) => sources.has(path) && sources.get(path)?.digest !== digest);
  });
  if (known.length === 0) collected.problems.push(warning('the index of tests has none of the reported files'));
  if (outdated.length > 0)
    collected.problems.push(
      warning(
        `the index was made from other versions of these files, so no tests are shown for: ${listSome(outdated)}`,
      ),
    );

  // A label goes into an address, where half a surrogate pair would not survive.
  const ownLabels = indexes.map((index) =>
    index.tests.map((_, test) => Buffer.from(printable(labelOf(index, test))).toString()),
  );
  const labels = [...new Set(ownLabels.flat())].sort(compareText);
  const places = new Map(labels.map((label, place) => [label, place]));
  const numbers = ownLabels.map((own) => own.map((label) => places.get(label) ?? 0));
  return {
    labels,
    outdated,
    complete: indexes.every(({ complete }) => complete),
    linesOf(path) {
      const lines = new Map<number, readonly number[]>();
      const starts = new Set<number>();
      for (const [shard, { sources }] of indexes.entries()) {
        const source = sources.get(path)?.open();
        if (!source) continue;
        for (const { line } of source.items) starts.add(line);
        const sets = source.sets.map((set) =>
          [...new Set(set.map((test) => numbers[shard][test]))].sort((a, b) => a - b),
        );
        for (const [line, tests] of testsByLine({ ...source, sets }))
          lines.set(line, union([lines.get(line) ?? tests, tests]));
      }
      return { lines, inner: new Set([...lines.keys()].filter((line) => !starts.has(line))) };
    },
  };
}

function indexesOf(
  { index, run, problems }: Collected,
  { paths, namedBy }: Settings['outputs']['indexes'],
): TestIndex[] {
  if (run?.ending) return index ? [index] : [];
  if (namedBy === 'flag') return readIndexes(paths);
  if (!run?.options.perTest) return [];
  // The run may have written its index elsewhere, and then one at the usual place is another run's.
  let problem: string;
  try {
    const indexes = readIndexes(paths);
    const older = indexes.find(({ name }) => statSync(name).mtimeMs < run.began);
    if (!older) return indexes;
    problem = `${older.name} is older than the run`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problem = error.message;
  }
  problems.push(warning(`the page shows no tests unless --index names the run's index: ${problem}`));
  return [];
}

/** Asks about each line with only the items that bear on it, so that a long file takes no quadratic time. */
function* testsByLine(source: IndexedSource): Iterable<[line: number, tests: readonly number[]]> {
  const { items } = source;
  const open: IndexedSource['items'] = [];
  for (let line = 1, next = 0; next < items.length || open.length > 0; line++) {
    while (open.length > 0 && open[open.length - 1].endLine < line) open.pop();
    const from = Math.max(open.length - 1, 0);
    while (next < items.length && items[next].line <= line) open.push(items[next++]);
    const tests = testsOfLine({ ...source, items: open.slice(from) }, line);
    if (tests?.length) yield [line, tests];
  }
}
