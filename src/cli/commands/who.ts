import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, printable } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';
import { say } from '../../basics/stderr.ts';
import { whoRan } from '../../impact/who.ts';
import { readIndexes, sourceReader } from '../../pipeline/index-files.ts';
import { print } from '../../report/output/destination.ts';
import { loadSettings } from '../../settings/load.ts';
import type { Command } from './command.ts';

export const who: Command = {
  usage: '<file>:<line>',
  describe: 'List the tests that ran a line',
  examples: [['src/cart.js:12', 'It needs the index of `run --per-test`']],
  options: ['index', 'root', 'report-dir'],
  async run({ words, program, flags }) {
    const [place, ...more] = [...words, ...program];
    const [, given, line] = (more.length === 0 && /^(.+?):([1-9]\d*)(?::\d+)?$/.exec(place ?? '')) || [];
    if (!given) throw new InputError('who takes one file and line, as in: dascov who src/a.js:12');
    const {
      files: { root },
      outputs,
    } = await loadSettings(flags, 'report');
    const indexes = readIndexes(outputs.indexes.paths);
    const file = [resolve(given), resolve(root, given)].find(existsSync);
    const path = file && relativeToRoot(root, realPath(file));
    const text = path && sourceReader(root)(path);
    if (!path || text === undefined) throw new InputError(`cannot read the file ${given}`);
    const { labels, reason } = whoRan(indexes, path, Number(line), text);
    await print(labels.map((label) => `${printable(label)}\n`));
    if (labels.length === 0) say(reason);
    return labels.length > 0 ? 0 : 1;
  },
};
