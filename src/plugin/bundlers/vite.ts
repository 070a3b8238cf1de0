import { hasRunes } from '../../instrument/bundlers/modules.ts';
import { goBeforeIstanbul } from '../../instrument/bundlers/plugins.ts';
import type { Build } from '../build.ts';
import { outputHooks, transforms } from './rollup.ts';

interface Config {
  plugins: { name: string }[];
  build?: { sourcemap?: boolean | string };
  /** In the build of a worker, that of its page. */
  mainConfig?: Config;
}

export function forVite(build: Build): { name: string }[] {
  let [isIdle, hidesMaps] = [false, false];
  const { buildStart, first, last } = transforms(build, { isIdle: () => isIdle, wantsMaps: () => !hidesMaps });
  const lastFor = (isMeant: (id: string) => boolean): typeof last =>
    function (code, id) {
      return isMeant(id) ? last.call(this, code, id) : undefined;
    };
  const counting = () => [
    { name: 'dascov', enforce: 'pre', buildStart, transform: first },
    {
      name: 'dascov-output',
      enforce: 'post',
      transform: lastFor((id) => !hasRunes(id)),
      outputOptions: (output: object) => (hidesMaps ? { ...output, sourcemap: false } : null),
    },
    // Svelte compiles these in a `post` plugin of its own.
    { name: 'dascov-runes', enforce: 'post', transform: { order: 'post', handler: lastFor(hasRunes) } },
  ];
  const layouts = {
    name: 'dascov-layouts',
    enforce: 'post',
    config(config: Config, { command }: { command: string }) {
      // Compilers make maps only for a build that asks for them. If the user's does not, none is written.
      hidesMaps = command === 'build' && !config.build?.sourcemap;
      return { worker: { plugins: counting }, ...(hidesMaps && { build: { sourcemap: 'hidden' } }) };
    },
    configResolved({ plugins, mainConfig }: Config) {
      goBeforeIstanbul(plugins);
      const isMeasuredByRun = plugins.some(({ name }) => name === 'dascov:source') && !build.options.istanbul;
      isIdle = isMeasuredByRun || !!mainConfig?.plugins.some(({ name }) => name === 'dascov');
    },
    configureServer() {
      if (!isIdle) build.store.serve();
    },
    ...outputHooks(build, () => isIdle),
  };
  return [...counting(), layouts];
}
