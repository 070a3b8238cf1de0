/** A file's change as one string, a quarter of the size of its objects. A diff is kept so until it is known to be within its limits. */
import { AddedRanges } from './added-lines.ts';
import { LineRanges } from './line-ranges.ts';
import type { FileChange } from './types.ts';

export function packChange(
  { before, after, opaque }: Partial<FileChange>,
  added: AddedRanges,
  removed: LineRanges,
): string {
  const columns = Buffer.from(added.columns.buffer, 0, added.size * 2).toString('base64');
  const text = JSON.stringify([before, after, opaque, added.bounds, columns, removed.bounds, removed.size]);
  // JSON.stringify may give a string of several pieces, each with spare room.
  return Buffer.from(text).toString();
}

export function unpackChange(packed: string): FileChange {
  const [before, after, opaque, addedBounds, text, bounds, size] = JSON.parse(packed);
  const columns = new Uint16Array(new Uint8Array(Buffer.from(text, 'base64')).buffer);
  return {
    before: before ?? undefined,
    after: after ?? undefined,
    added: Object.assign(new AddedRanges(), { bounds: addedBounds, columns, size: columns.length }),
    removed: Object.assign(new LineRanges(), { bounds, size }),
    ...(opaque && { opaque }),
  };
}
