/** Gives a source map to the output of each plugin of Vite or Rollup that makes none. */

import { readBytes } from '../basics/disk.ts';
import { guessedMap } from '../instrument/maps/guessed-map.ts';
import { followMapLink } from '../instrument/maps/map-links.ts';
import type { BundledModules } from './bundled-modules.ts';
import { mayFollowCounters } from './compilers.ts';
import { noSourceMap } from './instrument-module.ts';
import { isStandIn } from './module-ids.ts';

type Output = string | { code?: unknown; map?: unknown } | null | undefined;
type Handler = (this: unknown, ...values: string[]) => Output | Promise<Output>;

export interface BundlerPlugin {
  name?: string;
  load?: unknown;
  transform?: unknown;
}

function isUnknown({ name, load, transform }: BundlerPlugin): boolean {
  return !!(load ?? transform) && !mayFollowCounters('plugin of Vite or Rollup', name ?? '');
}

export function arePlain(plugins: readonly BundlerPlugin[]): boolean {
  return !plugins.some(isUnknown);
}

/** A plugin can outlive a server, and then works for the modules of the next. */
const watched = new WeakMap<BundlerPlugin, BundledModules>();

function hasMappings(map: unknown): boolean {
  return typeof map === 'string' ? /"mappings":\s*"[^"]/.test(map) : !!(map as { mappings?: string })?.mappings?.length;
}

function withMap(output: Output, id: string, input: string | undefined, plugin: BundlerPlugin): Output {
  const modules = watched.get(plugin) as BundledModules;
  const { lose, within = (work) => work() } = modules.target;
  const result = typeof output === 'string' ? { code: output } : output;
  const code = result?.code;
  const file =
    typeof code === 'string' &&
    code !== input &&
    !hasMappings(result?.map) &&
    !isStandIn(id, code) &&
    modules.fileOf(id);
  if (!file) return output;
  const before = input ?? String(readBytes(file));
  if (before === code) return output;
  const link = followMapLink(file, code, () => undefined);
  const inline = link?.json && !before.includes(link.url) && hasMappings(link.json) && JSON.parse(link.json);
  const map = inline || within(() => guessedMap(file, before, code));
  if (!map) lose(file, noSourceMap(`the plugin ${plugin.name}`));
  return { ...result, map: map ?? { mappings: '' } };
}

/** A bundler takes a plugin that gives no source map to have moved nothing, which would put counts on the wrong code. */
export function supplyMissingMaps(plugins: readonly BundlerPlugin[], modules: BundledModules): void {
  for (const plugin of plugins.filter(isUnknown)) {
    const isWrapped = watched.has(plugin);
    watched.set(plugin, modules);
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
