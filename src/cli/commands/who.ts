import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, printable } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { say } from '../../basics/stderr.ts';
import { whoRan } from '../../impact/who.ts';
import { readIndexes, sourceReader } from '../../pipeline/index-files.ts';
import { print } from '../../report/output/destination.ts';
import { realRoot } from '../../run/measure.ts';
import type { Values } from '../../settings/options.ts';
import { withSettings } from '../../settings/own-file.ts';

export async function who(words: string[], flags: Values): Promise<number> {
  const [, given, line] = (words.length === 1 && /^(.+?):([1-9]\d*)(?::\d+)?$/.exec(words[0])) || [];
  if (!given) throw new InputError('who takes one file and line, as in: dascov who src/a.js:12');
  const root = realRoot(flags.root ?? '.');
  const indexes = readIndexes(await withSettings(flags, { kind: 'report', inputs: [] }, root));
  const file = [resolve(given), resolve(root, given)].find(existsSync);
  const path = file && relativeToRoot(root, realpathSync.native(file));
  const text = path && sourceReader(root)(path);
  if (!path || text === undefined) throw new InputError(`cannot read the file ${given}`);
  const { labels, reason } = whoRan(indexes, path, Number(line), text);
  await print(labels.map((label) => `${printable(label)}\n`));
  if (labels.length === 0) say(reason);
  return labels.length > 0 ? 0 : 1;
}
