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
  const { first, last } = transforms(build, { isIdle: () => isIdle, wantsMaps: () => !hidesMaps });
  const counting = () => [
    { name: 'dascov', enforce: 'pre', transform: first },
    {
      name: 'dascov-output',
      enforce: 'post',
      transform: last,
      outputOptions: (output: object) => (hidesMaps ? { ...output, sourcemap: false } : null),
    },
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
      const isMeasuredByRun = plugins.some(({ name }) => name === 'dascov:source') && !build.options.istanbul;
      isIdle = isMeasuredByRun || !!mainConfig?.plugins.some(({ name }) => name === 'dascov');
    },
    configureServer() {
      if (!isIdle) build.keeper.serve();
    },
    ...outputHooks(build, () => isIdle),
  };
  return [...counting(), layouts];
}
