/** Which tests ran a line. */
import { portableDigest } from '../basics/digest.ts';
import { InputError } from '../basics/messages.ts';
import { compareText } from '../coverage/model.ts';
import { union } from '../coverage/recording.ts';
import { RECORD_AGAIN } from './stored.ts';
import type { IndexedSource, TestIndex } from './types.ts';

/** The tests of what starts on the line, or else of the statement that it continues. Nothing, if it has no code. */
export function testsOfLine({ items, sets }: IndexedSource, line: number): readonly number[] | undefined {
  const starting = items.filter((item) => item.line === line);
  const statements = starting.filter(({ isFunction }) => !isFunction);
  if (starting.length > 0)
    return union((statements.length > 0 ? statements : starting).map(({ tests }) => sets[tests]));
  const around = items.findLast((item) => item.line < line && line <= item.endLine);
  return around && !around.isFunction ? sets[around.tests] : undefined;
}

/** `test/a.js > suite > name`, or the file alone for what ran outside any test. */
export function labelOf({ tests, testFiles }: Pick<TestIndex, 'tests' | 'testFiles'>, number: number): string {
  const { file, name, overlaps } = tests[number];
  return `${testFiles[file].path}${name && ` > ${name}`}${overlaps ? ' (overlaps with other tests)' : ''}`;
}

/** `text` is the file's as it stands. Without `labels`, `reason` says why nobody ran the line. */
export function whoRan(
  indexes: readonly TestIndex[],
  path: string,
  line: number,
  text: string,
): { labels: string[]; reason: string } {
  const labels = new Set<string>();
  let reason = `no test loaded ${path}, or the run did not measure it`;
  for (const index of indexes) {
    const source = index.sources.get(path);
    if (!source) continue;
    if (source.digest !== portableDigest(text))
      throw new InputError(`${index.name} was made from another version of ${path}. ${RECORD_AGAIN}`);
    const tests = testsOfLine(source.open(), line);
    reason = tests ? `no test ran ${path}:${line}` : `${path}:${line} has no statement`;
    for (const test of tests ?? []) labels.add(labelOf(index, test));
  }
  return { labels: [...labels].sort(compareText), reason };
}
