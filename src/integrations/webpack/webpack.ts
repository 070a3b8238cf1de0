/** webpack and Rspack get dascov's plugin as their development server starts, or with `--builds` as any compiler does. */
import {
  type Anchor,
  type Integration,
  isOlderThan,
  type Method,
  prototypeOf,
  requireMethods,
} from '../../runtime/tools/contract.ts';
import { buildPlugins } from '../build-plugins.ts';

interface Compiler {
  compilers?: Compiler[];
}

function before<Self>(Class: unknown, name: string, action: (self: Self) => void): void {
  const prototype = prototypeOf<Record<string, Method<Self>>>(Class);
  const original = prototype[name];
  if (!original) return;
  prototype[name] = function (...values) {
    action(this);
    return original.apply(this, values);
  };
}

const server: Omit<Anchor, 'packages' | 'files'> = {
  duty: 'instrument',
  declares: ['class Server'],
  hands: 'Server',
  attach(loader, Server) {
    requireMethods(prototypeOf(Server), 'the class Server', 'start');
    // A server that is used as a plugin is set up, and never started.
    for (const name of ['start', 'setup']) {
      before<{ compiler?: Compiler }>(Server, name, ({ compiler }) => {
        for (const each of compiler?.compilers ?? [compiler]) if (each) buildPlugins(loader, 'serve').webpack(each);
      });
    }
  },
};

const compiler: Omit<Anchor, 'packages' | 'files'> = {
  duty: 'instrument',
  // The class of Rspack 1 is not at the top of its module.
  hands: '(typeof Compiler=="function"?Compiler:module.exports.Compiler)',
  isNeeded: ({ builds }) => !!builds,
  attach(loader, Class) {
    requireMethods(prototypeOf(Class), 'the class Compiler', 'run', 'watch');
    for (const name of ['run', 'watch']) before(Class, name, (each) => buildPlugins(loader, 'build').webpack(each));
  },
};

const otherWay = (bundler: string): string =>
  `add dascov.${bundler}() from dascov/plugin to its configuration, and pass --allow-unmeasured`;

export const webpack: Integration = {
  name: 'webpack',
  tried: 'webpack 5',
  otherWay: otherWay('webpack'),
  anchors: [{ ...compiler, packages: ['webpack'], files: /^lib\/Compiler\.js$/ }],
};

export const webpackServer: Integration = {
  name: 'webpack-dev-server',
  tried: 'webpack-dev-server 5 and 6',
  otherWay: otherWay('webpack'),
  anchors: [{ ...server, packages: ['webpack-dev-server'], files: /^(?:lib|dist)\/Server\.js$/ }],
};

export const rspack: Integration = {
  name: 'Rspack',
  tried: 'Rspack 1 and 2',
  otherWay: otherWay('rspack'),
  anchors: [{ ...compiler, packages: ['@rspack/core'], files: /^dist\/index\.js$/ }],
};

export const rspackServer: Integration = {
  name: '@rspack/dev-server',
  tried: '@rspack/dev-server 1 and 2',
  otherWay: otherWay('rspack'),
  anchors: [
    {
      ...server,
      packages: ['@rspack/dev-server'],
      files: /^dist\/[\w~-]+\.js$/,
      // Until then it extends the server of webpack.
      isNeeded: (_, version) => !isOlderThan(version, 1, 2),
    },
  ],
};
