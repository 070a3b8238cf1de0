/** Makes V8's coverage of a process's scripts what it would have been without dascov. */
import { dirname, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { relativeToRoot } from '../../basics/paths.ts';
import { insertedSpans } from '../../instrument/counters.ts';
import { type V8Function, V8Ranges } from '../../instrument/maps/v8-ranges.ts';
import { logProblem } from '../../problems/log.ts';
import type { RunSettings } from '../run-settings.ts';
import { findSourceMap, parseSourceMap } from '../source-map.ts';
import type { Substitution, Substitutions } from './substitutions.ts';

interface Script {
  url: string;
  functions: (V8Function & { isBlockCoverage: boolean })[];
}

/** What a file of NODE_V8_COVERAGE holds. The inspector gives the `result` alone. */
export interface V8Coverage {
  result: Script[];
  'source-map-cache'?: Record<string, { lineLengths?: number[]; data?: { mappings?: string } | null } | null>;
}

const BYTE_ORDER_MARK = '\ufeff';

function pathOf(url: string): string {
  try {
    return url.startsWith('file:') ? fileURLToPath(url) : url;
  } catch {
    return url;
  }
}

/** Restores the ranges of the project's scripts, and drops dascov's own. */
export function restoreScripts(coverage: V8Coverage, substitutions: Substitutions, settings: RunSettings): void {
  const ownFolder = dirname(settings.preload) + sep;
  coverage.result = coverage.result.filter(({ url }) => !pathOf(url).startsWith(ownFolder));
  for (const script of coverage.result) {
    const substitution = substitutionOf(script, substitutions(pathOf(script.url)));
    if (substitution)
      script.functions = restoredFunctions(script, substitution) ?? unknownFunctions(substitution, settings);
  }
}

/** The source maps that Node.js has kept were shifted to follow the counters. */
export function restoreMaps(coverage: V8Coverage, substitutions: Substitutions): void {
  for (const [url, cached] of Object.entries(coverage['source-map-cache'] ?? {})) {
    const candidates = substitutions(pathOf(url));
    const isItsCode = ({ file, code }: Substitution): boolean => mappingsOf(file, code) === cached?.data?.mappings;
    const substitution = candidates.length > 1 ? candidates.findLast(isItsCode) : candidates[0];
    if (!cached || substitution?.source === undefined) continue;
    const { file, source } = substitution;
    cached.lineLengths = source.split(/[\n\u2028\u2029]/).map(({ length }) => length);
    if (cached.data) cached.data.mappings = mappingsOf(file, source) ?? cached.data.mappings;
  }
}

function mappingsOf(file: string, text: string): string | undefined {
  return parseSourceMap(findSourceMap(file, text)?.json)?.mappings;
}

/** The scripts of one file are told apart by their lengths. */
function substitutionOf({ functions }: Script, candidates: readonly Substitution[]): Substitution | undefined {
  const [{ functionName, ranges } = { functionName: '', ranges: [] }] = functions;
  // The whole script is a range only the first time that coverage is taken.
  if (functionName || ranges[0]?.startOffset !== 0) return candidates.at(-1);
  // Node.js adds a comment to code whose types it has stripped.
  const fitting = candidates.filter(({ code }) => code.length <= ranges[0].endOffset);
  return fitting.sort((a, b) => a.code.length - b.code.length).at(-1);
}

/** Nothing, where taking the counters out of the code does not give the source. */
function restoredFunctions({ functions }: Script, substitution: Substitution): Script['functions'] | undefined {
  const ranges = new V8Ranges(substitution.code, insertedSpans(substitution.code));
  const { source = ranges.text } = substitution;
  const mark = source.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  // The link to a source map may have been replaced by a map that follows the counters.
  const beforeLink = (text: string): string => text.replace(/(?<=[#@] sourceMappingURL=)[^\s*]+/g, '').trimEnd();
  if (beforeLink(mark + ranges.text) !== beforeLink(source)) return undefined;

  const restored = ranges.restore(functions);
  for (const range of restored.flatMap((fn) => fn.ranges)) {
    const isWhole = range === restored[0].ranges[0] && range.startOffset === 0 && !restored[0].functionName;
    if (!isWhole) range.startOffset += mark.length;
    // The last block of a script ends one character before it.
    const isAtEnd = range.endOffset >= ranges.text.length - 1;
    range.endOffset += isAtEnd ? source.length - ranges.text.length : mark.length;
  }
  return restored;
}

/** Says that none of the file ran, as ranges in the wrong places would be taken for code that did. */
function unknownFunctions(
  { file, code, source = code }: Substitution,
  { folder, scope }: RunSettings,
): Script['functions'] {
  logProblem(folder, {
    kind: 'warning',
    file,
    text: `${relativeToRoot(scope.root, file)}: dascov compiled it, so the tool that reads V8's coverage (such as c8 or node --test) sees it as not run. Load it with a TypeScript loader such as tsx`,
  });
  return [
    { functionName: '', isBlockCoverage: true, ranges: [{ startOffset: 0, endOffset: source.length, count: 0 }] },
  ];
}
