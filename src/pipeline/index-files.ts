/** Reads and writes the index of which test ran what. */

import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { readBytes } from '../basics/disk.ts';
import { errorCode, InputError, reasonOf } from '../basics/messages.ts';
import { relativeToRoot } from '../basics/paths.ts';
import { snapshotOfTree, topOf } from '../change/snapshot.ts';
import type { Recording } from '../coverage/recording.ts';
import { buildIndex } from '../impact/build.ts';
import { decodeIndex, encodeIndex, isIndex } from '../impact/stored.ts';
import type { TestIndex } from '../impact/types.ts';
import { damaged, isLoss, type Problem, warning } from '../problems/problem.ts';
import { checkWritable, destinationOf, headOf, writeBytes } from '../report/output/destination.ts';
import { importResolver } from '../run/per-test/imports.ts';
import type { Settings } from '../settings/settings.ts';

type Parts = Pick<Settings, 'files' | 'run' | 'outputs'>;

export function sourceReader(root: string): (path: string) => string | undefined {
  return (path) => readBytes(resolve(root, path))?.toString();
}

/** Returns a test of whether a path from the root is one of dascov's own results, which affect no test. */
export function outputTest({ files: { root }, run, outputs }: Parts): (path: string) => boolean {
  const own = [...outputs.indexes.paths, run.keptIn ?? []].flat().map((path) => relativeToRoot(root, resolve(path)));
  const folder = `${relativeToRoot(root, resolve(outputs.folder ?? 'coverage'))}/`;
  return (path) =>
    path.startsWith(folder) || /\.(?:dascov-run|lcov)$|(?:^|\/)tests\.index$/.test(path) || own.includes(path);
}

export function readIndexes(paths: readonly string[]): TestIndex[] {
  return paths.map((path) => {
    try {
      return decodeIndex(path, readFileSync(path));
    } catch (error) {
      if (!errorCode(error)) throw error;
      const remedy = errorCode(error) === 'ENOENT' ? '. Record it, as in: dascov run --per-test -- npm test' : '';
      throw new InputError(`cannot read the index ${path}: ${reasonOf(error)}${remedy}`);
    }
  });
}

type Finish = (recording: Recording, problems: Problem[]) => TestIndex;

/** Checks the destination and notes the checkout before the tests run, and returns the function that writes. */
export function planIndex(settings: Parts): Finish {
  const {
    files: { root },
    run: { engine },
    outputs: { indexes },
  } = settings;
  const [name, ...more] = indexes.paths;
  if (more.length > 0) throw new InputError('a run writes one index, so give --index once');
  const destination = destinationOf(name);
  if (destination.inPlace) throw new InputError(`the index must be a file, and ${name} is none`);
  const head = existsSync(name) && indexes.namedBy ? headOf(name) : undefined;
  if (head?.length && !isIndex(head)) throw new InputError(`will not overwrite ${name}, which is no index of tests`);
  checkWritable(destination);
  const top = topOf(root);
  const snapshot = top ? snapshotOfTree(top, root, outputTest(settings)) : undefined;

  return (recording, problems) => {
    if (recording.testFiles.length === 0)
      problems.push(warning(`--per-test saw no test, so ${name} can answer nothing`));
    else if (recording.byProcess) {
      problems.push(
        warning(
          '--per-test knows node:test, mocha, Jest, Vitest, ava, Bun and Playwright. Under this runner, the unit is the process',
        ),
      );
    }
    const built = buildIndex(
      recording,
      { engine, snapshot, complete: !problems.some(isLoss) },
      { read: sourceReader(root), resolve: importResolver(root, [...recording.sources.keys()]) },
    );
    const bytes = encodeIndex(built);
    try {
      writeBytes(destination, bytes);
    } catch (error) {
      problems.push(damaged(reasonOf(error)));
    }
    return decodeIndex(name, bytes);
  };
}
