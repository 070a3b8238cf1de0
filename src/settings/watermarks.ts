import { InputError } from '../basics/messages.ts';
import { ALL_MEASURES } from '../coverage/model.ts';
import { asObject, type Json } from './json-file.ts';
import type { Values } from './options.ts';

/** Reads `{ "lines": [80, 95] }`. */
export function readWatermarks(where: string, value: unknown): Values['watermarks'] {
  const marks = Object.entries(asObject(where, value)).map(([measure, given]) => {
    if (!ALL_MEASURES.some((known) => known === measure))
      throw new InputError(`${where} has "${measure}", which is none of ${ALL_MEASURES.join(', ')}`);
    const pair = [given].flat().map((mark) => (/^\s*[\d.]+\s*$/.test(String(mark)) ? Number(mark) : Number.NaN));
    if (pair.length !== 2 || !(pair[0] <= pair[1] && pair[1] <= 100))
      throw new InputError(`${where} takes a low and a high percentage for ${measure}, not ${JSON.stringify(given)}`);
    return [measure, pair];
  });
  return Object.fromEntries(marks);
}

/** Reads `--watermarks.lines=80 --watermarks.lines=95`, or `--watermarks.lines=80,95`. */
export function watermarksInFlags(peer: Json): Values['watermarks'] {
  if ('watermarks' in peer) throw new InputError('--watermarks needs a measure, as in: --watermarks.lines=80,95');
  const marks = Object.entries(peer).flatMap(([name, texts]) =>
    name.startsWith('watermarks.')
      ? [[name.slice('watermarks.'.length), String(texts).replace(/[[\]]/g, '').split(',')]]
      : [],
  );
  return marks.length > 0 ? readWatermarks('--watermarks', Object.fromEntries(marks)) : undefined;
}
