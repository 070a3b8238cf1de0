/** The plugins that put counters into what Vite serves, to Vitest or to a browser. */

import { existsSync, readBytes } from '../../basics/disk.ts';
import { generatedFolderIn, mayLeadToProject } from '../../basics/generated.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { fileOfModule, takesCountersFirst } from '../../instrument/bundlers/modules.ts';
import { goBeforeIstanbul, supplyMissingMaps, takeCounters } from '../../instrument/bundlers/plugins.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import { measures } from '../../instrument/instrument.ts';
import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import type { Loader } from '../../runtime/loader.ts';
import { withOriginalBuiltIns } from '../../runtime/original-built-ins.ts';
import { findSourceMap } from '../../runtime/source-map.ts';
import { isSelected, isWanted, type Measured, measureOutput, measureSource, type Needs } from '../measuring.ts';
import { adjustV8Provider, withCountersIgnored } from '../vitest/own-coverage.ts';
import { setupFile } from '../vitest/per-test.ts';
import { watchRequests } from './requests.ts';
import type { Plugin, TransformContext, Transformed, VitestContext } from './shapes.ts';

export const PLUGIN_PREFIX = 'dascov:';

const POOLS_IN_NODE = /^(?:forks|threads|vmForks|vmThreads|typescript|browser)$/;

export function measuringPlugins(loader: Loader, others: readonly Plugin[]): Plugin[] {
  let vitest: VitestContext['vitest'] | undefined;
  let project: VitestContext['project'] | undefined;
  let hasIstanbulPlugin = false;
  const hasOwnCoverage = (): boolean => hasIstanbulPlugin || !!vitest?.config.coverage?.enabled;
  // Code that brings its own runtime works in Node.js too, so all that may reach a browser has it.
  const needs: Needs = {
    reprinted: true,
    mappings: true,
    served: !others.some(({ name }) => name?.startsWith('vitest')),
  };
  /** The modules that the first plugin has dealt with, and whether each got counters there. */
  const settled = new Map<string, boolean>();
  let arePluginsPlain = false;
  const needsOf = ({ environment }: Partial<TransformContext>, id: string): Needs => {
    // Vitest's own coverage compiles the files that never loaded.
    if (id.includes('vitest-uncovered-coverage')) return needs;
    const pool = project?.config.pool;
    if (pool && !POOLS_IN_NODE.test(pool)) return { ...needs, runsIn: `Vitest's pool ${pool}` };
    const isElsewhere =
      !vitest && environment?.config.consumer === 'server' && environment.name !== 'ssr' && !('runner' in environment);
    return isElsewhere ? { ...needs, runsIn: `Vite's environment ${environment.name}` } : needs;
  };

  const fileOf = (id: string): string | undefined => {
    const file = fileOfModule(id, measures(loader.settings.engine, 'templates'));
    return file && loader.mayChange(file) && existsSync(file) ? file : undefined;
  };
  const goesFirst = (file: string, source: string): boolean =>
    arePluginsPlain && takesCountersFirst(file) && !findSourceMap(file, source);
  const transformed = (file: string, measured: Measured | undefined): Transformed | undefined =>
    measured && {
      code: measured.code,
      map: measured.mappings ? { version: 3, sources: [file], names: [], mappings: measured.mappings } : null,
    };
  const hidden = (code: string, id: string): Transformed | undefined => {
    if (!hasOwnCoverage() || !fileOf(id) || !isInstrumented(code)) return undefined;
    if (vitest?.coverageProvider) adjustV8Provider(vitest.coverageProvider);
    return withOriginalBuiltIns(() => withCountersIgnored(code, id));
  };

  const first: Plugin = {
    name: `${PLUGIN_PREFIX}source`,
    enforce: 'pre',
    apply: 'serve',
    configResolved({ server, plugins }) {
      hasIstanbulPlugin = goBeforeIstanbul(plugins);
      needs.served ||= plugins.some(({ name }) => name.startsWith('vitest:browser'));
      if (loader.tests) server.fs.allow.push(loader.settings.folder);
    },
    configureServer({ middlewares, config, environments = {} }) {
      const plugins = [...config.plugins, ...Object.values(environments).flatMap((each) => each.plugins ?? [])];
      arePluginsPlain = takeCounters(plugins);
      supplyMissingMaps(plugins, {
        fileOf: (id) => [fileOf(id)].find((file) => file && isSelected(loader, file)),
        lose: (file, why) => loader.ledger.lose(file, why),
        within: withOriginalBuiltIns,
      });
      if (needs.served) middlewares.use(watchRequests(loader.settings.folder));
    },
    configureVitest(context) {
      const { config } = context.project;
      const setup =
        loader.tests &&
        setupFile(loader.settings.folder, config.experimental?.viteModuleRunner === false ? config.root : undefined);
      if (setup && !config.setupFiles.includes(setup)) config.setupFiles = [setup, ...config.setupFiles];
      vitest = context.vitest;
      project = context.project;
      if (
        vitest.config.coverage?.enabled &&
        vitest.config.coverage.provider === 'v8' &&
        /^[0-3]\./.test(vitest.version ?? '')
      ) {
        const text =
          "before Vitest 4, its v8 provider counts dascov's blocks as branches. Drop --coverage, or use its istanbul provider";
        logProblem(loader.settings.folder, warning(text));
      }
      // A module from Vitest's cache passes no plugin, so its layout is stored here.
      (context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.(({ id, sourceCode }) => {
        const file = fileOf(id);
        if (!file || !isWanted(loader, file, sourceCode)) return undefined;
        if (!goesFirst(file, sourceCode) || hasOwnCoverage() || !isAsOnDisk(file, sourceCode)) return false;
        return measureSource(loader, file, sourceCode, needsOf({}, id))?.counters;
      });
    },
    transform: {
      order: 'pre',
      handler(code, id) {
        settled.delete(id);
        const file = fileOf(id);
        if (!file || !isSelected(loader, file)) return undefined;
        if (!goesFirst(file, code) || !isAsOnDisk(file, code)) return undefined;
        const measured = measureSource(loader, file, code, needsOf(this, id));
        settled.set(id, !!measured);
        return transformed(file, measured);
      },
    },
  };

  /** Angular bundles an app by itself, and gives it to Vite from memory. */
  const bundleOf = (id: string): string | undefined => {
    const file = fileOfModule(id, measures(loader.settings.engine, 'templates'));
    const isGenerated =
      file &&
      loader.mayChange(file) &&
      generatedFolderIn(relativeToRoot(loader.settings.scope.root, loader.spell(file)));
    return isGenerated && !existsSync(file) ? file : undefined;
  };

  const last: Plugin = {
    name: `${PLUGIN_PREFIX}output`,
    enforce: 'post',
    apply: 'serve',
    transform(code, id) {
      const bundle = !isInstrumented(code) && bundleOf(id);
      if (bundle) {
        const map = JSON.stringify(this.getCombinedSourcemap());
        return transformed(
          bundle,
          mayLeadToProject(map) ? measureOutput(loader, bundle, code, map, needsOf(this, id)) : undefined,
        );
      }
      const file = settled.get(id) === false ? undefined : fileOf(id);
      if (!file || isInstrumented(code) || !isWanted(loader, file, String(readBytes(file)))) return undefined;
      if (settled.has(id)) return void loader.ledger.lose(file, 'a Vite plugin replaced it after it was instrumented');
      const map = JSON.stringify(this.getCombinedSourcemap());
      return transformed(file, measureOutput(loader, file, code, map, needsOf(this, id)));
    },
  };

  const { enforce } = others.find(({ name }) => name === 'vitest:coverage-transform') ?? { enforce: 'post' as const };
  return [first, last, { name: `${PLUGIN_PREFIX}own-coverage`, apply: 'serve', enforce, transform: hidden }];
}

function isAsOnDisk(file: string, code: string): boolean {
  return readBytes(file)?.toString() === code;
}
