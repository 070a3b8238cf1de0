/** One instrumented build, whatever its bundler: which files get counters, and where their layouts are kept. */

import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { generatedFolderIn } from '../basics/generated.ts';
import { relativeToRoot, tidyPath } from '../basics/paths.ts';
import { ignoresCase, realPath, spelled } from '../basics/spelling.ts';
import { type Scope, scopeSelector } from '../coverage/selection.ts';
import { type EngineChoice, FURTHER_MEASURES, measures } from '../instrument/instrument.ts';
import { BundledModules, type Target } from '../transform/bundled-modules.ts';
import { ownMap } from '../transform/portable-maps.ts';
import { instrumentForBuild } from './instrument-file.ts';
import { type LayoutStore, layoutStoreOf } from './layout-store.ts';
import type { Options } from './options.ts';
import type { Outputs } from './outputs.ts';

/** What a run tells the plugin that it adds to a build. */
export interface Attachment extends Outputs {
  /** What the run reports. Nothing else gets counters. */
  scope?: Scope;
  /** A task runner may have dropped the variable that tells it otherwise. */
  engine?: EngineChoice;
  /** Whether modules get their counters before TypeScript's types are removed. */
  hasTypes?: boolean;
}

export interface Build {
  options: Options;
  store: LayoutStore;
  modules: BundledModules;
}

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

/** A build counts as the run around it does, but for the measures that its own options name. */
function engineFor({ measure }: Options, run: Attachment | undefined): EngineChoice {
  const ofRun: EngineChoice = run?.engine ?? JSON.parse(process.env.DASCOV_RUN || '{}').engine ?? 'auto';
  const wanted = FURTHER_MEASURES.filter((name) => measure?.includes(name) ?? measures(ofRun, name));
  const unknown = measure?.find((name) => !wanted.includes(name));
  if (unknown) throw new Error(`dascov: "measure" takes ${FURTHER_MEASURES.join(' and ')}, not "${unknown}"`);
  if (!measure) return ofRun;
  const engine = typeof ofRun === 'string' ? { name: ofRun, ignoredMethods: [] } : ofRun;
  // Babel cannot count conditions.
  return { ...engine, name: wanted.includes('conditions') ? 'auto' : engine.name, measures: wanted };
}

export function startBuild(options: Options, run?: Attachment): Build {
  const { istanbul, include, exclude } = options;
  const base = realPath('.');
  const hasSpellings = ignoresCase(base);
  const engine = engineFor(options, run);
  const isIncluded = [include ?? []].flat().length > 0 ? matcher(include, base) : () => true;
  const isExcluded = matcher([/\/node_modules\//, exclude ?? []].flat(), base);
  const isReported = run?.scope ? reportedBy(run.scope) : () => true;
  const selects = (file: string): boolean =>
    isIncluded(file) && !isExcluded(file) && !generatedFolderIn(relativeToRoot(base, file)) && isReported(file);
  const store = layoutStoreOf(base, selects, run);
  const target: Target = {
    engine,
    select(given) {
      const file = hasSpellings && !isExcluded(given) ? spelled(given) : given;
      return selects(file) ? resolve(file) : undefined;
    },
    instrument(request) {
      const built = instrumentForBuild(request, { base, engine, istanbul, isForBundler: true });
      if (built.saved) store.keep(built.saved);
      if (istanbul && built.saved?.compiled)
        store.warn(request.file, 'is not in window.__coverage__, as it is measured through a source map');
      return built;
    },
    lose: store.lose,
  };
  return { options, store, modules: new BundledModules(target, run?.hasTypes) };
}
