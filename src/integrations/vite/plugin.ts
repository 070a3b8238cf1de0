/** The one Vite plugin, for a server, for Vitest and for a build, whether a run adds it or the project names it. */
import { hasRunes } from '../../transform/module-ids.ts';
import type { TransformHooks } from '../rollup/plugin.ts';
import type { Plugin } from './shapes.ts';

/** The name of the plugin that a run adds to a server. One that the project names stands back for it. */
export const RUN_PLUGIN = 'dascov:run';
export const BUILD_PLUGIN = 'dascov';

/** vite-plugin-istanbul gives a map that leads nowhere, so dascov's plugins go before it. */
function goBeforeIstanbul(plugins: Plugin[]): void {
  const at = plugins.findIndex(({ name }) => name === 'vite:istanbul');
  const later = at < 0 ? [] : plugins.splice(at);
  const isOurs = ({ name }: Plugin): boolean => !!name?.startsWith('dascov');
  plugins.push(...later.filter(isOurs), ...later.filter((each) => !isOurs(each)));
}

/** Vite takes it as three plugins, as each has one place among the others. */
export function vitePlugin(name: string, { watch, buildStart, first, last }: TransformHooks): Plugin[] {
  // Svelte compiles its modules that are no components in a `post` plugin of its own, which may come after ours.
  let isBeforeSvelte = true;
  const lastFor = (isLate: boolean): TransformHooks['last'] =>
    function (code, id) {
      return (isBeforeSvelte && hasRunes(id)) === isLate ? last.call(this, code, id) : undefined;
    };
  return [
    {
      name,
      enforce: 'pre',
      configResolved({ plugins }) {
        goBeforeIstanbul(plugins);
        const later = plugins.slice(plugins.findIndex((plugin) => plugin.name === `${name}-output`));
        isBeforeSvelte = later.some((plugin) => plugin.name?.startsWith('vite-plugin-svelte'));
      },
      configureServer({ config, environments = {} }) {
        watch([...config.plugins, ...Object.values(environments).flatMap(({ plugins }) => plugins ?? [])]);
      },
      buildStart,
      transform: first,
    },
    { name: `${name}-output`, enforce: 'post', transform: lastFor(false) },
    { name: `${name}-runes`, enforce: 'post', transform: { order: 'post', handler: lastFor(true) } },
  ];
}
