/** Reads a source map as a list of original files, through the maps of any earlier builds. */
import { createRequire } from 'node:module';
import type { TraceMap } from '@jridgewell/trace-mapping';
import { withoutByteOrderMark } from '../instrument/instrument.ts';
import { findSourceMap, parseSourceMap } from '../runtime/source-map.ts';
import { isSameText, type Located, locate } from './locate.ts';
import { Mappings } from './mappings.ts';

type Tracing = typeof import('@jridgewell/trace-mapping');

export interface Source extends Partial<Located> {
  name: string;
  /** The text that was compiled, if the map holds it. */
  content?: string;
  /** Whether the map marks it as another party's code. */
  isIgnored: boolean;
  mappings: Mappings;
  /** The map of the code that ran, and the index in it of the source that leads here. */
  forward: [map: TraceMap, index: number];
}

const MAX_BUILDS = 5;
let loaded: Tracing | undefined;

export function tracing(): Tracing {
  loaded ??= createRequire(import.meta.url)('@jridgewell/trace-mapping') as Tracing;
  return loaded;
}

function sourcesIn(map: TraceMap, folder: string, root: string): Source[] {
  return map.sources.map((given, index) => {
    const name = given ?? '';
    const held = map.sourcesContent?.[index];
    const content = typeof held === 'string' ? withoutByteOrderMark(held) : undefined;
    const located = name && !/[<\0]/.test(name) && locate({ name, sourceRoot: map.sourceRoot, content }, folder, root);
    const isIgnored = !!map.ignoreList?.includes(index);
    return { name, content, isIgnored, ...located, mappings: new Mappings(), forward: [map, index] };
  });
}

/** A source that is itself compiled stands for its own sources. */
function throughEarlierBuilds(source: Source, root: string, builds: number): Source[] {
  const { file, text, content } = source;
  const isOfPackage = source.isIgnored && file?.includes('node_modules');
  const link = file && text && !isOfPackage && builds < MAX_BUILDS ? findSourceMap(file, text) : undefined;
  if (!link?.json || !parseSourceMap(link.json) || (content && text && !isSameText(content, text))) return [source];
  try {
    const map = new (tracing().AnyMap)(JSON.stringify(parseSourceMap(link.json)));
    const earlier = sourcesIn(map, link.folder, root);
    if (earlier.length === 0 || earlier.some((each) => each.file === file)) return [source];
    source.mappings.each((line, column, generatedLine, generatedColumn) => {
      const segment = tracing().traceSegment(map, line - 1, column);
      if (segment && segment.length !== 1 && segment[0] === column)
        earlier[segment[1]].mappings.add(segment[2] + 1, segment[3], generatedLine, generatedColumn);
    });
    return earlier.flatMap((each) => throughEarlierBuilds({ ...each, forward: source.forward }, root, builds + 1));
  } catch {
    return [source];
  }
}

/** Throws for a broken map. */
export function sourcesOf(json: string, folder: string, root: string): Source[] {
  const map = new (tracing().AnyMap)(json);
  const sources = sourcesIn(map, folder, root);
  // Decoded through a copy, which does not keep its million small arrays alive.
  for (const [line, segments] of tracing().decodedMappings(Object.create(map)).entries()) {
    for (const segment of segments) {
      if (segment.length !== 1) sources[segment[1]].mappings.add(segment[2] + 1, segment[3], line + 1, segment[0]);
    }
  }
  return sources.flatMap((source) => throughEarlierBuilds(source, root, 1));
}
