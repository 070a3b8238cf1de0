/** nyc's raw data counts compiled code, and carries the map that leads back to the sources. */
import { createRequire } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import type { CoverageMap, CoverageMapData } from 'istanbul-lib-coverage';

interface SourceMaps {
  createSourceMapStore(): { transformCoverage(map: CoverageMap): Promise<CoverageMap> };
}

/** What nyc leaves out once it has followed a map: the packages and tests that a compiler took in. */
const LEFT_OUT = /(?:^|\/)(?:node_modules|__tests__)\/|^test\/|[.-]test\.\w+$/;

/** The entries for the sources of one compiled file, or why there are none. */
export async function followSourceMap(
  path: string,
  entry: object,
): Promise<[string, unknown][] | 'unreadable' | 'unmapped'> {
  const require = createRequire(import.meta.url);
  const { createCoverageMap }: typeof import('istanbul-lib-coverage') = require('istanbul-lib-coverage');
  // Version 4, as in nyc: the next counts more branches.
  const { createSourceMapStore }: SourceMaps = require('istanbul-lib-source-maps');
  const compiled = createCoverageMap({ [path]: { ...entry, path } } as CoverageMapData);
  const mapped = await createSourceMapStore()
    .transformCoverage(compiled)
    .catch(() => undefined);
  if (!mapped) return 'unreadable';
  const sources = mapped.files().map((source) => [source, mapped.fileCoverageFor(source).data] as const);
  if (sources.length === 0) return 'unmapped';
  // The library hands back a file whose map it cannot read as it was.
  if (sources.some(([, data]) => 'inputSourceMap' in data)) return 'unreadable';
  const isLeftOut = (source: string): boolean => {
    const way = relative(dirname(path), source).replaceAll('\\', '/');
    return resolve(source) !== resolve(path) && LEFT_OUT.test(way.replace(/^(?:\.\.\/)+/, ''));
  };
  return sources.flatMap(([source, data]) => (isLeftOut(source) ? [] : [[source, data]]));
}
