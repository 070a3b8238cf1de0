/**
 * Which plugins of Vite and Rollup leave counters alone. Any other may read the shape of the code, and compile it
 * differently with counters, so these then go into its output.
 */

import { readFileSync } from 'node:fs';
import { guessedMap } from '../maps/guessed-map.ts';
import { followMapLink } from '../maps/map-links.ts';
import { isStandIn } from './modules.ts';

type Output = string | { code?: unknown; map?: unknown } | null | undefined;
type Handler = (this: unknown, ...values: string[]) => Output | Promise<Output>;

export interface BundlerPlugin {
  name?: string;
  load?: unknown;
  transform?: unknown;
}

const OF_VITE =
  'asset|build-|client-inject|css|data-uri|define|dynamic-import-vars|esbuild|html|import-|json|load-fallback|modulepreload|optimized-deps|oxc|reporter|resolve|ssr-|wasm|worker';
/** The plugins of Vue and Svelte compile their own files alone, and those never have counters first. */
const PLAIN = new RegExp(
  `^(?:vite:(?:${OF_VITE}|istanbul$|vue$)|builtin:|vitest(?::|$)|dascov|vite-plugin-svelte|(?:commonjs|json|node-resolve|esbuild|vite-tsconfig-paths)$)`,
);

function isUnknown({ name, load, transform }: BundlerPlugin): boolean {
  return !!(load ?? transform) && !PLAIN.test(name ?? '');
}

export function takeCounters(plugins: readonly BundlerPlugin[]): boolean {
  return !plugins.some(isUnknown);
}

/** vite-plugin-istanbul gives a map that leads nowhere, so dascov's plugins go before it. Returns whether it is there. */
export function goBeforeIstanbul(plugins: BundlerPlugin[]): boolean {
  const at = plugins.findIndex(({ name }) => name === 'vite:istanbul');
  const later = at < 0 ? [] : plugins.splice(at);
  const isOurs = ({ name }: BundlerPlugin): boolean => !!name?.startsWith('dascov');
  plugins.push(...later.filter(isOurs), ...later.filter((each) => !isOurs(each)));
  return at >= 0;
}

export interface MapNeeds {
  /** The file of a module that will be traced through its map. */
  fileOf(id: string): string | undefined;
  lose(file: string, why: string): void;
  /** Runs the comparison of two texts. */
  within?<T>(work: () => T): T;
}

const watched = new WeakMap<BundlerPlugin, MapNeeds>();

function hasMappings(map: unknown): boolean {
  return typeof map === 'string' ? /"mappings":\s*"[^"]/.test(map) : !!(map as { mappings?: string })?.mappings?.length;
}

function withMap(output: Output, id: string, input: string | undefined, plugin: BundlerPlugin): Output {
  const { fileOf, lose, within = (work) => work() } = watched.get(plugin) as MapNeeds;
  const result = typeof output === 'string' ? { code: output } : output;
  const code = result?.code;
  const file =
    typeof code === 'string' && code !== input && !hasMappings(result?.map) && !isStandIn(id, code) && fileOf(id);
  if (!file) return output;
  const before = input ?? readFileSync(file, 'utf8');
  if (before === code) return output;
  const link = followMapLink(file, code, () => undefined);
  const inline = link?.json && !before.includes(link.url) && hasMappings(link.json) && JSON.parse(link.json);
  const map = inline || within(() => guessedMap(file, before, code));
  if (!map) lose(file, `the plugin ${plugin.name} rewrote it and gave no source map. Turn on its source maps`);
  return { ...result, map: map ?? { mappings: '' } };
}

/** A bundler takes a plugin that gives no source map to have moved nothing, which would put counts on the wrong code. */
export function supplyMissingMaps(plugins: readonly BundlerPlugin[], needs: MapNeeds): void {
  for (const plugin of plugins.filter(isUnknown)) {
    const isWrapped = watched.has(plugin);
    watched.set(plugin, needs);
    for (const hook of isWrapped ? [] : (['load', 'transform'] as const)) {
      const given = plugin[hook] as Handler | { handler?: Handler } | undefined;
      const handler = typeof given === 'function' ? given : given?.handler;
      if (!given || typeof handler !== 'function') continue;
      const wrapped: Handler = function (...values) {
        const [id, input] = hook === 'load' ? [values[0]] : [values[1], values[0]];
        const output = handler.apply(this, values);
        const finish = (each: Output): Output => withMap(each, id, input, plugin);
        return output && typeof output === 'object' && 'then' in output ? output.then(finish) : finish(output);
      };
      if (typeof given === 'function') Reflect.set(plugin, hook, wrapped);
      else Reflect.set(given, 'handler', wrapped);
    }
  }
}
