/** One build with counters, whatever its bundler: which modules get them, and where. */

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { generatedFolderIn } from '../basics/generated.ts';
import { isComponentPath, relativeToRoot, tidyPath } from '../basics/paths.ts';
import { ignoresCase, realPath, spelled } from '../basics/spelling.ts';
import { type Scope, scopeSelector } from '../coverage/selection.ts';
import { fileOfModule, isStandIn, takesCountersFirst } from '../instrument/bundlers/modules.ts';
import { isInstrumented } from '../instrument/counters.ts';
import { type EngineChoice, FURTHER_MEASURES, measures, withoutByteOrderMark } from '../instrument/instrument.ts';
import { ParseError } from '../instrument/layout/layout.ts';
import { guessedMap } from '../instrument/maps/guessed-map.ts';
import { buildFile } from './instrument-file.ts';
import { type LayoutStore, layoutStoreOf } from './layout-store.ts';
import { ownMap, portableMap, type SourceMap } from './maps.ts';
import type { Options } from './options.ts';
import type { Outputs } from './outputs.ts';

export interface Counting {
  code: string;
  /** From the code to the text that it was made from. */
  map(): SourceMap | null;
}

export interface Attachment extends Outputs {
  /** What the run reports. Nothing else gets counters. */
  scope?: Scope;
  /** Whether modules get their counters before TypeScript's types are removed. */
  hasTypes?: boolean;
}

export interface Build {
  options: Options;
  store: LayoutStore;
  /** The module's file, if it is to have counters. */
  fileOf(id: string): string | undefined;
  /** Whether the module has been dealt with. */
  knows(id: string): boolean;
  /** Whether the code is other than its file's text. */
  isChanged(id: string, code: string): boolean;
  /** For a module before its compilers. Counters go in here if those take them, and it is still the file's own text. */
  first(id: string, code: string, compilersTakeCounters?: boolean): Counting | undefined;
  /** For a module after its compilers. What `first` had to leave gets its counters through the map. */
  last(id: string, code: string, map: () => unknown): Counting | undefined;
}

/** Vue's compiler can leave a component's script to a module of its own. */
const IMPORTS_SCRIPT = /\?vue&type=script/;

function matcher(patterns: Options['include'], base: string): (file: string) => boolean {
  const tests = [patterns ?? []].flat().map((pattern): ((path: string) => boolean) => {
    if (typeof pattern !== 'string') return (path) => path.search(pattern) >= 0;
    const picomatch = createRequire(import.meta.url)('picomatch') as typeof import('picomatch');
    const matches = picomatch(pattern, { dot: true });
    return (path) => matches(relativeToRoot(base, path)) || matches(path);
  });
  return (file) => tests.some((test) => test(tidyPath(file)));
}

function reportedBy(scope: Scope): (file: string) => boolean {
  const selects = scopeSelector(scope);
  // The patterns are about originals, so a compiled file counts even where they leave it out.
  return (file) => selects(file) || (existsSync(file) && !!ownMap(file, readFileSync(file, 'utf8')));
}

function engineFor({ measure }: Options): EngineChoice {
  const ofRun: EngineChoice | undefined = JSON.parse(process.env.DASCOV_RUN || '{}').engine;
  const wanted = FURTHER_MEASURES.filter((name) => measure?.includes(name) ?? measures(ofRun, name));
  const unknown = measure?.find((name) => !wanted.includes(name));
  if (unknown) throw new Error(`dascov: "measure" takes ${FURTHER_MEASURES.join(' and ')}, not "${unknown}"`);
  return wanted.length > 0 ? { name: 'auto', ignoredMethods: [], measures: wanted } : 'auto';
}

export function startBuild(options: Options, run?: Attachment): Build {
  const { istanbul, include, exclude } = options;
  const base = realPath('.');
  const hasSpellings = ignoresCase(base);
  const engine = engineFor(options);
  const hasMarkup = measures(engine, 'templates');
  const isIncluded = [include ?? []].flat().length > 0 ? matcher(include, base) : () => true;
  const isExcluded = matcher([/\/node_modules\//, exclude ?? []].flat(), base);
  const isReported = run?.scope ? reportedBy(run.scope) : () => true;
  const selects = (file: string): boolean =>
    isIncluded(file) && !isExcluded(file) && !generatedFolderIn(relativeToRoot(base, file)) && isReported(file);
  const store = layoutStoreOf(base, selects, run);
  /** For each module, whether `first` has dealt with it. */
  const settled = new Map<string, boolean>();

  const fileOf = (id: string): string | undefined => {
    const given = fileOfModule(id, hasMarkup);
    const file = given && (hasSpellings && !isExcluded(given) ? spelled(given) : given);
    return file && selects(file) && existsSync(file) ? resolve(file) : undefined;
  };
  const textOf = (file: string): string => withoutByteOrderMark(readFileSync(file, 'utf8'));
  const isChanged: Build['isChanged'] = (id, code) => textOf(id.split('?')[0]) !== withoutByteOrderMark(code);
  const withCounters = (file: string, code: string, map?: string): Counting | undefined => {
    const built = buildFile(file, code, { base, engine, istanbul, reprinted: true, hasTypes: run?.hasTypes }, map);
    if (!built) return undefined;
    store.keep(built.saved);
    if (istanbul && map) store.warn(file, 'is not in window.__coverage__, as it is measured through a source map');
    return {
      code: built.code,
      map() {
        const mappings = built.mappings();
        return mappings ? { version: 3, sources: [file], sourcesContent: [code], names: [], mappings } : null;
      },
    };
  };

  const first: Build['first'] = (id, code, compilersTakeCounters = true) => {
    const file = fileOf(id);
    if (!file) return undefined;
    settled.set(id, isInstrumented(code));
    if (settled.get(id) || !takesCountersFirst(file) || isChanged(id, code)) return undefined;
    // Only counters in the source can be offered as istanbul's.
    if (!compilersTakeCounters && !istanbul) return undefined;
    try {
      const counting = withCounters(file, code, ownMap(file, code));
      settled.set(id, true);
      return counting;
    } catch (error) {
      // A compiler may yet make a program of it. If none does, the bundler says what is wrong.
      if (error instanceof ParseError) return undefined;
      throw error;
    }
  };

  const last: Build['last'] = (id, code, mapOf) => {
    const file = settled.get(id) ? undefined : fileOf(id);
    if (!file || isInstrumented(code) || isStandIn(id, code)) return undefined;
    const text = textOf(file);
    const lacksScript = !text.includes('<script') || (!id.includes('type=') && IMPORTS_SCRIPT.test(code));
    const onlyImportsMarkup = !id.includes('type=') && code.includes('type=template');
    if (isComponentPath(file) && lacksScript && (!hasMarkup || onlyImportsMarkup)) return undefined;
    const isAsWritten = text === withoutByteOrderMark(code);
    const map = isAsWritten
      ? ownMap(file, code)
      : (portableMap(mapOf(), file, text) ?? portableMap(guessedMap(file, text, code), file, text));
    try {
      if (map || isAsWritten) return withCounters(file, code, map);
      store.lose(file, 'a plugin or loader changed it, and gave no source map');
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      store.lose(file, `dascov cannot parse it (${error.message})`);
    }
    return undefined;
  };

  return { options, store, fileOf, knows: (id) => settled.has(id), isChanged, first, last };
}
