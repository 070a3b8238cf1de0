/** Changes numbers in a JSON file, and no other byte. */
import { createRequire } from 'node:module';
import type { Node } from 'jsonc-parser';
import { decodeText, utf16Kind } from '../basics/encoding.ts';

export interface NumberEdit {
  keys: string[];
  /** The number as it is to be written. */
  text: string;
}

/** Returns nothing if the file lacks one of the keys. */
export function withNumbers(bytes: Buffer, edits: readonly NumberEdit[]): Buffer | undefined {
  const { parseTree, applyEdits }: typeof import('jsonc-parser') = createRequire(import.meta.url)('jsonc-parser');
  const kind = utf16Kind(bytes);
  // Latin-1 gives back any bytes as they were, whether they are UTF-8 or not.
  const encoding = kind ? 'utf16le' : 'latin1';
  const ordered = (given: Buffer): Buffer => (kind === 'utf-16be' ? Buffer.from(given).swap16() : given);
  const text = ordered(bytes).toString(encoding);
  const textOf = ({ offset, length }: Node): string => text.slice(offset, offset + length);
  const nameOf = (key: Node): string => JSON.parse(kind ? textOf(key) : decodeText(Buffer.from(textOf(key), encoding)));
  // Of a key that stands twice, the last counts.
  const member = (object: Node | undefined, name: string): Node | undefined =>
    object?.children?.findLast(({ children }) => children && nameOf(children[0]) === name)?.children?.[1];

  // Spaces take the place of a byte-order mark.
  const tree = parseTree(text.replace(/^[^{]+/, (lead) => ' '.repeat(lead.length)));
  const replacements = edits.flatMap((edit) => {
    const node = edit.keys.reduce(member, tree);
    if (!node) return [];
    const content = node.type === 'string' ? `"${edit.text}${node.value.endsWith('%') ? '%' : ''}"` : edit.text;
    return { offset: node.offset, length: node.length, content };
  });
  return replacements.length < edits.length
    ? undefined
    : ordered(Buffer.from(applyEdits(text, replacements), encoding));
}
