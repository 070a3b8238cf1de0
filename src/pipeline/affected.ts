/** Asks the per-test index which test files a change can affect, and starts them. */

import { spawnSync } from 'node:child_process';
import { relative, resolve } from 'node:path';
import { InputError } from '../basics/messages.ts';
import { say } from '../basics/stderr.ts';
import { IS_WINDOWS } from '../basics/windows.ts';
import { findBase } from '../change/git.ts';
import { snapshotOfBase, snapshotOfTree, textAtBase } from '../change/snapshot.ts';
import { type Pattern, selector } from '../coverage/selection.ts';
import { type Affected, affectedBy } from '../impact/affected.ts';
import { commandFor } from '../impact/runner-arguments.ts';
import { RECORD_AGAIN } from '../impact/stored.ts';
import { checkProgram } from '../instrument/syntax/parse.ts';
import { layoutOfSource, scriptOf } from '../remap/source-layout.ts';
import { type Progress, withSignalsRelayed } from '../run/process/signals.ts';
import { startPlain } from '../run/process/start.ts';
import { packageScripts } from '../settings/package-scripts.ts';
import type { Settings } from '../settings/settings.ts';
import { outputTest, readIndexes, sourceReader } from './index-files.ts';

/** cmd.exe takes 8,191 characters, and Linux 128 KiB in the one argument that npm makes of a script's line. */
const LONGEST_LINE = IS_WINDOWS ? 7000 : 100_000;

/** The files are absolute. `exclude` is apart from the settings, as what those leave out of coverage can still affect a test. */
export function findAffected(since: string, exclude: Pattern[], settings: Settings): Affected {
  const { root } = settings.files;
  const indexes = readIndexes(settings.outputs.indexes.paths);
  if (indexes.every(({ testFiles }) => testFiles.length === 0))
    throw new InputError(`${indexes[0].name} has no test. ${RECORD_AGAIN}`);
  const base = findBase(since, root);
  const isOutput = outputTest(settings);
  const affected = affectedBy(indexes, {
    now: snapshotOfTree(base.top, root, isOutput),
    base: snapshotOfBase(base, root, isOutput),
    isOutput,
    read: sourceReader(root),
    readBase: (path) => textAtBase(base, root, path),
    selects: selector({ root, include: [], exclude }),
    functionsOf(path, text, engine) {
      const file = resolve(root, path);
      try {
        const script = scriptOf(file, text);
        checkProgram(script.text, script.path);
        return layoutOfSource(file, text, engine).layout?.functions;
      } catch {
        return undefined;
      }
    },
  });
  return { ...affected, files: affected.files.map((path) => resolve(root, path)) };
}

export async function startAffected(command: string[], affected: Affected, progress: Progress): Promise<void> {
  const outputOf = (file: string, ...args: string[]): string => String(spawnSync(file, args).stdout ?? '');
  const { words, misread } = commandFor(command, affected, {
    script: (name) => packageScripts()?.scripts[name],
    readsGlobs: (node) => !/^v(?:1\d|20)\./.test(outputOf(node, '--version')),
    expands: (word) => ![word, ''].includes(outputOf('sh', '-c', 'IFS=; printf %s $0', word)),
  });
  const obstacle = misread
    ? `${command[0]} may read ${relative('.', misread)} as a pattern`
    : words.join(' ').length > LONGEST_LINE && 'the files do not fit a command line';
  if (obstacle) say(`${obstacle}, so all tests run`);
  const [file, ...args] = obstacle ? command : words;
  const onStart = withSignalsRelayed(progress);
  const { child, ended } = startPlain({ file, args }, process.env);
  onStart(child);
  progress.ending = await ended;
}
