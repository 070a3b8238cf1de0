/** Makes the index of a run from its recording, and the texts that ran. */

import { portableDigest } from '../basics/digest.ts';
import { countUpTo } from '../basics/search.ts';
import { compareSpans, spanHolds } from '../coverage/model.ts';
import { type RecordedFile, type Recording, union } from '../coverage/recording.ts';
import { pointAt } from '../instrument/syntax/positions.ts';
import { dependentsOf, type Project } from './dependents.ts';
import { pathsOfStem, stemOf, stemsNamedBy } from './mentions.ts';
import { outlineTree } from './outline.ts';
import { sharersByTest } from './slow-loading.ts';
import type { Contents, IndexedOutline, IndexedSource, IndexedTestFile, TestIndex } from './types.ts';

/** With one of these, a runner passes over other tests in silence. */
const FOCUSES =
  /(?<![\w$])(?:(?:test|it|describe|suite|context)(?:\.\w+)*\.only|fit|fdescribe)\s*[(.`]|\bonly:\s*true\b/;

type Read = (path: string) => string | undefined;

export function buildIndex(
  recording: Recording,
  about: Pick<Contents, 'engine' | 'complete' | 'snapshot'>,
  project: Project,
): TestIndex {
  const { read } = project;
  const dependents = dependentsOf(
    recording,
    [...new Set([...Object.keys(about.snapshot ?? {}), ...recording.sources.keys()])],
    project,
  );
  const sources: TestIndex['sources'] = new Map();
  const texts = new Map([...recording.sources.keys()].map((path) => [path, read(path)]));
  const sharers = sharersByTest(recording, (path) => texts.get(path));
  for (const [path, recorded] of recording.sources) {
    const text = texts.get(path);
    if (text !== undefined)
      sources.set(path, {
        digest: portableDigest(text),
        open: () => indexSource(recorded(), text, sharers, dependents.get(path) ?? []),
      });
  }
  return {
    ...about,
    knowsImports: true,
    name: 'the index',
    ...testFilesOf(recording, read),
    tests: recording.tests,
    sources,
  };
}

/** Test files and helpers have no counters, so what they use of each other is read from their text. */
function testFilesOf(recording: Recording, read: Read): { testFiles: IndexedTestFile[]; helpers: string[] } {
  const numbers = new Map(recording.testFiles.map(({ path }, number) => [path, number]));
  const sourceStems = new Set([...recording.sources.keys()].map(stemOf));
  const helpers = new Set(recording.helpers);
  const byStem = new Map<string, string[]>();
  const filesAt = (stem: string): string[] => {
    const found =
      byStem.get(stem) ?? (sourceStems.has(stem) ? [] : pathsOfStem(stem).filter((path) => read(path) !== undefined));
    byStem.set(stem, found);
    return found;
  };
  const named = new Map<string, string[]>();
  const namedBy = (path: string): string[] => {
    const found = named.get(path) ?? stemsNamedBy(path, read(path) ?? '').flatMap(filesAt);
    named.set(path, found);
    return found;
  };
  const testFiles = recording.testFiles.map(({ path, whole }) => {
    const text = read(path) ?? '';
    const imports: number[] = [];
    const reached = new Set(namedBy(path));
    for (const other of reached) {
      const number = numbers.get(other);
      if (number !== undefined) imports.push(number);
      else {
        helpers.add(other);
        for (const next of namedBy(other)) reached.add(next);
      }
    }
    return { path, whole: whole && !FOCUSES.test(text), digest: portableDigest(text), imports };
  });
  return { testFiles, helpers: [...helpers] };
}

function indexSource(
  { statements, functions }: RecordedFile,
  text: string,
  sharers: Map<number, readonly number[]>,
  dependents: readonly number[],
): IndexedSource {
  const sets: IndexedSource['sets'] = [];
  const places = new Map<readonly number[], number>();
  const byHash = new Map<number, number>();
  const placeOf = (set: readonly number[]): number => {
    let place = places.get(set);
    if (place !== undefined) return place;
    const hash = set.reduce((sum, number) => (Math.imul(sum, 31) + number) & 0x3fffffff, set.length);
    place = byHash.get(hash);
    if (place === undefined || sets[place].length !== set.length || sets[place].some((number, i) => number !== set[i]))
      place = sets.push(set) - 1;
    byHash.set(hash, place);
    places.set(set, place);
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
  const sharing = (tests: readonly number[]): (readonly number[])[] =>
    sharers.size > 0 ? tests.map((test) => sharers.get(test) ?? []) : [];
  const outline = outlineTree<RecordedFile['functions'][number], IndexedOutline>(
    text,
    functions,
    (digest, inner, fn) => {
      const files = fn?.users
        ? union([
            fn.users.files,
            ...sharing(fn.users.tests),
            ...ranInside(fn),
            ...inner.map((each) => sets[each.files]),
          ])
        : dependents;
      return { digest, inner, files: placeOf(files) };
    },
  );
  return { sets, items, outline };
}
