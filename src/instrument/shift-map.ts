import { createRequire } from 'node:module';
import type { Insertion } from './layout.ts';
import { Positions } from './positions.ts';

/** The mappings of a source map, with columns moved along by the text that was inserted before them. */
export function shiftMappings(mappings: string, source: string, insertions: Insertion[]): string {
  const codec: typeof import('@jridgewell/sourcemap-codec') = createRequire(import.meta.url)(
    '@jridgewell/sourcemap-codec',
  );
  const { lineStarts } = new Positions(source);
  const lines = codec.decode(mappings);
  let next = 0;
  lines.forEach((segments, index) => {
    const lineStart = lineStarts[index] ?? source.length;
    while (next < insertions.length && insertions[next].at < lineStart) next++;
    let shift = 0;
    for (const segment of segments) {
      for (; next < insertions.length && insertions[next].at <= lineStart + segment[0]; next++) {
        shift += insertions[next].text.length;
      }
      segment[0] += shift;
    }
  });
  return codec.encode(lines);
}
