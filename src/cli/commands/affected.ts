import { type ChildProcess, spawnSync } from 'node:child_process';
import { relative, resolve } from 'node:path';
import { InputError, printable } from '../../basics/messages.ts';
import { tidyPath } from '../../basics/paths.ts';
import { say } from '../../basics/stderr.ts';
import { findBase } from '../../change/git.ts';
import { snapshotOfBase, snapshotOfTree, textAtBase } from '../../change/snapshot.ts';
import { selector } from '../../coverage/selection.ts';
import { type Affected, affectedBy, type Checkout } from '../../impact/affected.ts';
import { commandFor } from '../../impact/runner-arguments.ts';
import { RECORD_AGAIN } from '../../impact/stored.ts';
import { checkProgram } from '../../instrument/syntax/parse.ts';
import { outputTest, readIndexes, sourceReader } from '../../pipeline/index-files.ts';
import type { Progress } from '../../pipeline/pipeline.ts';
import { layoutOfSource, scriptOf } from '../../remap/source-layout.ts';
import { print } from '../../report/output/destination.ts';
import { realRoot } from '../../run/measure.ts';
import { relaySignals } from '../../run/process/signals.ts';
import { startPlain } from '../../run/process/start.ts';
import type { Values } from '../../settings/options.ts';
import { withSettings } from '../../settings/own-file.ts';
import { packageScripts } from '../args/programs.ts';

/** cmd.exe takes 8,191 characters, and Linux 128 KiB in the one argument that npm makes of a script's line. */
const LONGEST_LINE = process.platform === 'win32' ? 7000 : 100_000;

async function startTests(command: string[], selected: Affected, progress: Progress): Promise<number> {
  const readsGlobs = (node: string): boolean => !/^v(?:1\d|20)\./.test(String(spawnSync(node, ['--version']).stdout));
  const expands = (word: string): boolean =>
    ![word, ''].includes(String(spawnSync('sh', ['-c', 'IFS=; printf %s $0', word]).stdout ?? ''));
  const { words, misread } = commandFor(command, selected, {
    script: (name) => packageScripts()?.scripts[name],
    readsGlobs,
    expands,
  });
  const obstacle = misread
    ? `${command[0]} may read ${relative('.', misread)} as a pattern`
    : words.join(' ').length > LONGEST_LINE && 'the files do not fit a command line';
  if (obstacle) say(`${obstacle}, so all tests run`);
  const [file, ...args] = obstacle ? command : words;
  let program: ChildProcess | undefined;
  const relay = relaySignals(() => program);
  progress.stopRelay = relay.stop;
  const { child, ended } = startPlain({ file, args }, process.env);
  program = child;
  relay.watch();
  progress.ending = await ended;
  return 0;
}

export async function affected(words: string[], flags: Values, progress: Progress): Promise<number> {
  const root = realRoot(flags.root ?? '.');
  const values = await withSettings(flags, { kind: 'report', inputs: [] }, root);
  if (!values.since) throw new InputError('affected takes a ref, as in: dascov affected --since main');
  const indexes = readIndexes(values);
  if (indexes.every(({ testFiles }) => testFiles.length === 0))
    throw new InputError(`${indexes[0].name} has no test. ${RECORD_AGAIN}`);
  const base = findBase(values.since, root);
  const isOutput = outputTest(values, root);
  const checkout: Checkout = {
    now: snapshotOfTree(base.top, root, isOutput),
    base: snapshotOfBase(base, root, isOutput),
    isOutput,
    read: sourceReader(root),
    readBase: (path) => textAtBase(base, root, path),
    // What the settings leave out of coverage can still affect a test.
    selects: selector({ root, include: [], exclude: flags.exclude ?? [] }),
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
  };
  const selected = affectedBy(indexes, checkout);
  const { files, reasons } = selected;
  for (const reason of reasons) say(reason);
  if (words.length > 0 && files.length > 0)
    return startTests(words, { ...selected, files: files.map((path) => resolve(root, path)) }, progress);
  await print(files.map((path) => `${printable(tidyPath(relative('.', resolve(root, path))))}\n`));
  return 0;
}
