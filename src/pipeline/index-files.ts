/** Reads and writes the index of which test ran what. */

import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readBytes, writeWhole } from '../basics/disk.ts';
import { errorCode, type Findings, InputError, reasonOf } from '../basics/messages.ts';
import { relativeToRoot } from '../basics/paths.ts';
import { snapshotOfTree, topOf } from '../change/snapshot.ts';
import type { Recording } from '../coverage/recording.ts';
import { buildIndex } from '../impact/build.ts';
import { decodeIndex, encodeIndex, isIndex } from '../impact/stored.ts';
import type { TestIndex } from '../impact/types.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import { checkWritable, destinationOf, headOf, writing } from '../report/output/destination.ts';
import { importResolver } from '../run/per-test/imports.ts';
import type { Values } from '../settings/options.ts';

function reportFolder(values: Values): string {
  return values['report-dir'] ?? 'coverage';
}

function indexPaths(values: Values): string[] {
  return values.index ?? [join(reportFolder(values), 'tests.index')];
}

export function sourceReader(root: string): (path: string) => string | undefined {
  return (path) => readBytes(resolve(root, path))?.toString();
}

/** Returns a test of whether a path from the root is one of dascov's own results, which affect no test. */
export function outputTest(values: Values, root: string): (path: string) => boolean {
  const own = [...indexPaths(values), values['temp-dir'] ?? []]
    .flat()
    .map((path) => relativeToRoot(root, resolve(path)));
  const folder = `${relativeToRoot(root, resolve(reportFolder(values)))}/`;
  return (path) =>
    path.startsWith(folder) || /\.(?:dascov-run|lcov)$|(?:^|\/)tests\.index$/.test(path) || own.includes(path);
}

export function readIndexes(values: Values): TestIndex[] {
  return indexPaths(values).map((path) => {
    try {
      return decodeIndex(path, readFileSync(path));
    } catch (error) {
      if (!errorCode(error)) throw error;
      const remedy = errorCode(error) === 'ENOENT' ? '. Record it, as in: dascov run --per-test -- npm test' : '';
      throw new InputError(`cannot read the index ${path}: ${reasonOf(error)}${remedy}`);
    }
  });
}

type Finish = (recording: Recording, engine: EngineChoice, findings: Findings) => TestIndex;

/** Checks the destination and notes the checkout before the tests run, and returns the function that writes. */
export function planIndex(values: Values, root: string): Finish {
  const [name, ...more] = indexPaths(values);
  if (more.length > 0) throw new InputError('a run writes one index, so give --index once');
  const destination = destinationOf(name);
  if (destination.inPlace) throw new InputError(`the index must be a file, and ${name} is none`);
  const head = existsSync(name) && values.index ? headOf(name) : undefined;
  if (head?.length && !isIndex(head)) throw new InputError(`will not overwrite ${name}, which is no index of tests`);
  checkWritable(destination);
  const top = topOf(root);
  const snapshot = top ? snapshotOfTree(top, root, outputTest(values, root)) : undefined;

  return (recording, engine, { warnings, damage }) => {
    if (recording.testFiles.length === 0) warnings.push(`--per-test saw no test, so ${name} can answer nothing`);
    else if (recording.byProcess) {
      warnings.push(
        '--per-test knows node:test, mocha, Jest, Vitest, ava and Playwright. Under this runner, the unit is the process',
      );
    }
    const built = buildIndex(
      recording,
      { engine, snapshot, complete: damage.length === 0 },
      { read: sourceReader(root), resolve: importResolver(root, [...recording.sources.keys()]) },
    );
    const bytes = encodeIndex(built);
    try {
      writing(name, () => writeWhole(destination.path, bytes));
    } catch (error) {
      damage.push(reasonOf(error));
    }
    return decodeIndex(name, bytes);
  };
}
