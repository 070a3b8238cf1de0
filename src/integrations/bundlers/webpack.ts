/** webpack and Rspack get dascov's plugin as their development server starts, or with `--builds` as any compiler does. */
import type { Host } from '../../runtime/hooks/host-files.ts';
import { attached } from './attached.ts';

interface Compiler {
  compilers?: Compiler[];
}

type Method<Self> = (this: Self, ...values: unknown[]) => unknown;

function before<Self>(type: unknown, name: string, action: (self: Self) => void): void {
  const { prototype } = type as { prototype: Record<string, Method<Self>> };
  const original = prototype[name];
  if (!original) return;
  prototype[name] = function (...values) {
    action(this);
    return original.apply(this, values);
  };
}

export const webpackServer: Host = {
  file: /^(?:webpack-dev-server\/(?:lib|dist)\/Server|@rspack\/dev-server\/dist\/[\w~-]+)\.js$/,
  line: (source, attach) => (/^class Server\b/m.test(source) ? `${attach}(Server)` : undefined),
  attach(loader, Server) {
    // A server that is used as a plugin is set up, and never started.
    for (const name of ['start', 'setup']) {
      before<{ compiler?: Compiler }>(Server, name, ({ compiler }) => {
        for (const each of compiler?.compilers ?? [compiler]) if (each) attached(loader, 'serve').webpack(each);
      });
    }
  },
};

export const webpackCompiler: Host = {
  file: /^(?:webpack\/lib\/Compiler|@rspack\/core\/dist\/index)\.js$/,
  // The class of Rspack 1 is not at the top of its module.
  line: (_, attach) =>
    `${attach}(typeof Compiler=="function"?Compiler:typeof module=="object"&&module.exports.Compiler)`,
  attach(loader, type) {
    if (!type || !loader.settings.builds) return;
    for (const name of ['run', 'watch']) before(type, name, (compiler) => attached(loader, 'build').webpack(compiler));
  },
};
