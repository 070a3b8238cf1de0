/** Makes the index of a run from its recording, and the texts that ran. */

import { posix } from 'node:path';
import { portableDigest } from '../basics/digest.ts';
import { countUpTo } from '../basics/search.ts';
import { compareSpans, spanHolds } from '../coverage/model.ts';
import { type RecordedFile, type Recording, union } from '../coverage/recording.ts';
import { pointAt } from '../instrument/positions.ts';
import { outlineTree } from './outline.ts';
import type { Contents, IndexedOutline, IndexedSource, IndexedTestFile, TestIndex } from './types.ts';

/** With one of these, a runner passes over other tests in silence. */
const FOCUSES =
  /(?<![\w$])(?:(?:test|it|describe|suite|context)(?:\.\w+)*\.only|fit|fdescribe)\s*[(.`]|\bonly:\s*true\b/;
const RELATIVE_IMPORT = /(?:\bfrom|\bimport|\brequire\w*)\s*\(?\s*["'](\.\.?\/[^"'\n]+)["']/g;

type Read = (path: string) => string | undefined;

export function buildIndex(
  recording: Recording,
  about: Pick<Contents, 'engine' | 'complete' | 'snapshot'>,
  read: Read,
): TestIndex {
  const sources: TestIndex['sources'] = new Map();
  for (const [path, recorded] of recording.sources) {
    const text = read(path);
    if (text !== undefined)
      sources.set(path, { digest: portableDigest(text), open: () => indexSource(recorded(), text) });
  }
  const { tests, helpers } = recording;
  return { ...about, name: 'the index', testFiles: testFilesOf(recording, read), tests, helpers, sources };
}

function testFilesOf({ testFiles }: Recording, read: Read): IndexedTestFile[] {
  const stem = (path: string): string => path.replace(/(?:\/index)?\.[cm]?[jt]sx?$/, '');
  const byStem = new Map(testFiles.map(({ path }, number) => [stem(path), number]));
  return testFiles.map(({ path, whole }) => {
    const text = read(path) ?? '';
    const imported = Array.from(text.matchAll(RELATIVE_IMPORT), ([, name]) =>
      stem(posix.join(posix.dirname(path), name)),
    );
    const imports = imported.flatMap((name) => byStem.get(name) ?? []);
    return { path, whole: whole && !FOCUSES.test(text), digest: portableDigest(text), imports };
  });
}

function indexSource({ statements, functions, loadedBy }: RecordedFile, text: string): IndexedSource {
  const sets: IndexedSource['sets'] = [];
  const places = new Map<readonly number[] | string, number>();
  const placeOf = (set: readonly number[]): number => {
    const place = places.get(set) ?? places.get(set.join()) ?? sets.push(set) - 1;
    if (!places.has(set)) places.set(set, place).set(set.join(), place);
    return place;
  };

  const sorted = statements.toSorted((a, b) => compareSpans(a.span, b.span));
  const items = [
    ...sorted.map(({ span, users }) => ({
      line: span[0],
      endLine: span[2],
      isFunction: false,
      tests: placeOf(users.tests),
    })),
    ...functions.map(({ line, body, users }) => ({
      line,
      endLine: body[2],
      isFunction: true,
      tests: placeOf(users?.tests ?? []),
    })),
  ].sort((a, b) => a.line - b.line);

  const starts = sorted.map(({ span }) => pointAt(span[0], span[1]));
  /** A function can be entered in one test and go on in another, so all that ran inside it counts. */
  const ranInside = ({ body }: RecordedFile['functions'][number]): (readonly number[])[] => {
    let low = countUpTo(starts, pointAt(body[0], body[1]) - 1);
    const found: (readonly number[])[] = [];
    for (; low < sorted.length && spanHolds(body, sorted[low].span[0], sorted[low].span[1]); low++)
      found.push(sorted[low].users.files);
    return found;
  };
  const outline = outlineTree<RecordedFile['functions'][number], IndexedOutline>(
    text,
    functions,
    (digest, inner, fn) => {
      const files = fn?.users
        ? union([fn.users.files, ...ranInside(fn), ...inner.map((each) => sets[each.files])])
        : loadedBy;
      return { digest, inner, files: placeOf(files) };
    },
  );
  return { sets, items, outline };
}
