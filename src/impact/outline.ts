/** A file as a tree of digests, one for each function, from which it can be told which functions an edit touched. */
import { portableDigest } from '../basics/digest.ts';
import { compareSpans, type Span } from '../coverage/model.ts';
import { Positions } from '../instrument/syntax/positions.ts';
import type { Outline } from './types.ts';

/** Builds from the inside out. `make` gets no function for the file as a whole. */
export function outlineTree<Fn extends { body: Span }, Node>(
  source: string,
  functions: readonly Fn[],
  make: (digest: string, inner: Node[], fn: Fn | undefined) => Node,
): Node {
  const text = source.replace(/^\ufeff/, '');
  const { lineStarts } = new Positions(text);
  const offset = (line: number, column: number): number =>
    Math.min((lineStarts[line - 1] ?? text.length) + column, text.length);
  const sorted = functions.toSorted((a, b) => compareSpans(a.body, b.body));
  let next = 0;
  const build = (start: number, end: number, fn: Fn | undefined): Node => {
    const inner: Node[] = [];
    let [own, at] = ['', start];
    while (next < sorted.length && offset(sorted[next].body[0], sorted[next].body[1]) < end) {
      const child = sorted[next++];
      const [from, to] = [offset(child.body[0], child.body[1]), offset(child.body[2], child.body[3])];
      own += `${text.slice(at, from)}\0`;
      inner.push(build(from, to, child));
      at = Math.max(at, to);
    }
    return make(portableDigest(own + text.slice(at, end)), inner, fn);
  };
  return build(0, text.length, undefined);
}

export function outlineOf(source: string, functions: readonly { body: Span }[]): Outline {
  return outlineTree<{ body: Span }, Outline>(source, functions, (digest, inner) => ({ digest, inner }));
}

/** The outermost parts of `known` whose own text is not the same in `other`. */
export function changedParts<Node extends Outline & { inner: Node[] }>(known: Node, other: Outline): Node[] {
  if (known.digest !== other.digest || known.inner.length !== other.inner.length) return [known];
  return (known.inner as Node[]).flatMap((child, i) => changedParts(child, other.inner[i]));
}
