/** The test files that a change can affect. Where that is in doubt, it names more. */

import { portableDigest } from '../basics/digest.ts';
import { listSome, plural } from '../basics/messages.ts';
import { isSourcePath } from '../basics/paths.ts';
import { compareText } from '../coverage/model.ts';
import { holdsOnlyTests, mayHoldTests } from '../coverage/test-files.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import type { Layout } from '../instrument/layout/layout.ts';
import { stemOf, stemsNamedBy } from './mentions.ts';
import { changedParts, outlineOf } from './outline.ts';
import type { Snapshot, TestIndex } from './types.ts';

export interface Checkout {
  now: Snapshot;
  /** Where the change starts. */
  base: Snapshot;
  read(path: string): string | undefined;
  readBase(path: string): string | undefined;
  /** Whether `--exclude` keeps a path. */
  selects(path: string): boolean;
  /** Whether a path is one of dascov's own results. */
  isOutput(path: string): boolean;
  /** Returns nothing for a text that is no program. */
  functionsOf(path: string, text: string, engine: EngineChoice): Layout['functions'] | undefined;
}

export interface Affected {
  files: string[];
  reasons: string[];
  /** Whether all of the files only look like tests, as no index has seen them run. */
  areGuesses?: boolean;
}

function differing(a: Snapshot, b: Snapshot): string[] {
  return [
    ...Object.keys(a).filter((path) => a[path] !== b[path]),
    ...Object.keys(b).filter((path) => !Object.hasOwn(a, path)),
  ];
}

export function affectedBy(indexes: readonly TestIndex[], checkout: Checkout): Affected {
  const { now, base, read, selects } = checkout;
  const sinceBase = differing(base, now);
  if (sinceBase.length === 0) return { files: [], reasons: ['nothing has changed'] };
  // An index of another commit knows the tests as they were then, so what has changed since counts too.
  const changed = new Set([...sinceBase, ...indexes.flatMap((index) => changedSince(index, checkout))]);

  const known = new Set(indexes.flatMap(({ testFiles }) => testFiles.map(({ path }) => path)));
  const others = new Set(indexes.flatMap(({ helpers, sources }) => [...helpers, ...sources.keys()]));
  const isUnrun = (path: string): boolean =>
    !known.has(path) &&
    !path.startsWith('../') &&
    selects(path) &&
    (!others.has(path) || changed.has(path)) &&
    mayHoldTests(path, () => read(path) ?? '');
  const gainsTests = (path: string): boolean =>
    !known.has(path) && isSourcePath(path) && /\bimport\.meta\.vitest\b/.test(read(path) ?? '');
  const unrun = Object.keys(now).filter(
    (path) => isUnrun(path) || (changed.has(path) && selects(path) && gainsTests(path)),
  );

  const chosen = new Set<string>();
  const reasons: string[] = [];
  const choose = (paths: Iterable<string>, why: string): void => {
    const present = [...new Set(paths)].filter((path) => path in now || read(path) !== undefined);
    for (const path of present) chosen.add(path);
    reasons.push(`${why}: ${plural(present.length, 'test file')}`);
  };

  /** A test file that nothing else uses matters to itself alone, whether it has come or gone. */
  const isLoneTest = (path: string): boolean => {
    const text = (): string => read(path) ?? checkout.readBase(path) ?? '';
    if (others.has(path) || !mayHoldTests(path, text)) return false;
    const isNew = !(path in base) && indexes.every(({ snapshot }) => !snapshot || !(path in snapshot));
    return isNew || holdsOnlyTests(path, text());
  };

  const unknown: string[] = [];
  for (const path of [...changed].sort(compareText)) {
    const isSource = indexes.some(({ sources }) => sources.has(path));
    if (isSource)
      choose(
        indexes.flatMap((index) => usersOfChange(index, path, checkout)),
        `${path} has changed`,
      );
    if (known.has(path))
      choose(
        indexes.flatMap((index) => withImporters(index, [path])),
        `the test file ${path} has changed`,
      );
    if (!selects(path)) continue;
    if (isSource || known.has(path)) {
      // One shard may have measured what another only loaded.
      const sharing = indexes.filter(({ helpers, sources }) => !sources.has(path) && helpers.includes(path));
      const users = sharing.flatMap(({ testFiles }) => testFiles.map((file) => file.path));
      if (users.length > 0) choose(users, `${path} may serve any test of its run`);
    } else if (!isLoneTest(path)) unknown.push(path);
  }

  // A test that puts a mock in a file's place does not load it, and yet needs it to be there.
  const gone = new Set([...changed].filter((path) => others.has(path) && read(path) === undefined).map(stemOf));
  const namesGone = (path: string): boolean => stemsNamedBy(path, read(path) ?? '').some((stem) => gone.has(stem));
  const naming = gone.size > 0 ? [...known].filter((path) => !chosen.has(path) && namesGone(path)) : [];
  if (naming.length > 0) choose(naming, `a file that is gone is named in ${listSome(naming)}`);

  const partial = indexes.flatMap(({ testFiles }) => testFiles.flatMap(({ path, whole }) => (whole ? [] : path)));
  if (unknown.length > 0)
    choose(known, `the index knows nothing of ${listSome(unknown)} (-x leaves a file out), so all may be affected`);
  for (const { name, complete, testFiles } of indexes) {
    if (!complete)
      choose(
        testFiles.map(({ path }) => path),
        `the run that made ${name} lost counts`,
      );
  }
  if (partial.length > 0) choose(partial, `not every test ran and passed of ${listSome(partial)}`);
  if (unrun.length > 0)
    choose(unrun, `new, or not run for the index, ${unrun.length === 1 ? 'is' : 'are'} ${listSome(unrun)}`);
  return { files: [...chosen].sort(compareText), reasons, areGuesses: ![...chosen].some((path) => known.has(path)) };
}

function changedSince({ snapshot, sources, testFiles }: TestIndex, { now, read, isOutput }: Checkout): string[] {
  const digests = [...sources].map(([path, { digest }]) => ({ path, digest })).concat(testFiles);
  // git does not speak of what it ignores, such as generated sources.
  const unseen = snapshot ? digests.filter(({ path }) => !(path in snapshot)) : digests;
  const edited = unseen
    .filter(({ path, digest }) => portableDigest(read(path) ?? '\0') !== digest)
    .map(({ path }) => path);
  return snapshot ? [...differing(snapshot, now).filter((path) => !isOutput(path)), ...edited] : edited;
}

/** The index's text may be the base's, today's or a third, so it is compared with both of the others. */
function usersOfChange(index: TestIndex, path: string, checkout: Checkout): string[] {
  const source = index.sources.get(path);
  if (!source) return [];
  const { outline, sets } = source.open();
  const texts = [checkout.read(path), ...(checkout.base[path] === checkout.now[path] ? [] : [checkout.readBase(path)])];
  const parts = texts.flatMap((text) => {
    if (text !== undefined && portableDigest(text) === source.digest) return [];
    const functions = text !== undefined && checkout.functionsOf(path, text, index.engine);
    return functions ? changedParts(outline, outlineOf(text, functions)) : outline;
  });
  const mayBeDissolved = texts.some((text) => /\bconst\s+enum\b|\bexport\b[^;]*\bfrom\b/.test(text ?? ''));
  if (!index.knowsImports && mayBeDissolved && parts.includes(outline)) return index.testFiles.map((file) => file.path);
  const users = parts.flatMap(({ files }) => sets[files].map((file) => index.testFiles[file].path));
  // In a shared process, a suite that several files import is put down to one file alone.
  return withImporters(index, users);
}

function withImporters({ testFiles }: TestIndex, paths: string[]): string[] {
  const given = new Set(paths);
  const found = new Set(testFiles.flatMap(({ path }, number) => (given.has(path) ? number : [])));
  const importers = [...testFiles.entries()].filter(([, { imports }]) => imports.length > 0);
  for (const number of found) {
    for (const [other, { imports }] of importers) if (imports.includes(number)) found.add(other);
  }
  return [...found].map((number) => testFiles[number].path);
}
