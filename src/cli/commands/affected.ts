import { relative, resolve } from 'node:path';
import { InputError, printable } from '../../basics/messages.ts';
import { tidyPath } from '../../basics/paths.ts';
import { findBase } from '../../change/git.ts';
import { snapshotOfBase, snapshotOfTree, textAtBase } from '../../change/snapshot.ts';
import { selector } from '../../coverage/selection.ts';
import { affectedBy, type Checkout } from '../../impact/affected.ts';
import { RECORD_AGAIN } from '../../impact/stored.ts';
import { checkProgram } from '../../instrument/parse.ts';
import { layoutOfSource, scriptOf } from '../../run/layouts.ts';
import { realRoot } from '../../run/measure.ts';
import { print } from '../destination.ts';
import { outputTest, readIndexes, sourceReader } from '../index-files.ts';
import { say } from '../messages.ts';
import type { Values } from '../options.ts';
import { withSettings } from '../settings/own.ts';

export async function affected(words: string[], flags: Values): Promise<number> {
  const root = realRoot(flags.root ?? '.');
  const values = await withSettings(flags, { kind: 'report', inputs: [] }, root);
  if (words.length > 0 || !values.since)
    throw new InputError('affected takes a ref, as in: dascov affected --since main');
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
  const { files, reasons } = affectedBy(indexes, checkout);
  for (const reason of reasons) say(reason);
  await print(files.map((path) => `${printable(tidyPath(relative('.', resolve(root, path))))}\n`));
  return 0;
}
