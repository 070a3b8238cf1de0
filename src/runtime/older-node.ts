/**
 * ES modules on versions of Node.js without sound synchronous hooks. `module.register` starts a thread, which
 * costs about as much as starting Node.js, so it waits until the process can reach an ES module.
 */
import Module from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startedFromDataUrl } from './children.ts';
import type { CompileListener } from './commonjs.ts';
import type { Loader } from './loader.ts';
import { declaredKind } from './project.ts';
import { hookRequiredModules } from './required-modules.ts';
import { hasNodeFlag } from './settings.ts';

const DYNAMIC_IMPORT = /(?<![\w$.])import\s*(?:\/\*[^\n]*?\*\/\s*)?\(/g;
const MODULE_SYNTAX =
  /(?:^|[;}]|\*\/)\s*(?:import\s*[{*"'.]|import\s+[\w$]+\s*(?:,|from\b)|export\s*[{*]|export\s+\w+[\s({*[])|\bimport\.meta\b/m;
const TOP_LEVEL_AWAIT = /^(?:\S.*)?\bawait\b/m;
const FLAGS_THAT_IMPORT = /^--(?:import|(?:experimental-)?loader|input-type|experimental-default-type|interactive)\b/;

const internals = Module as unknown as {
  runMain(path?: string): void;
  _findPath(path: string, folders: null, isMain: boolean): string | false;
};

/** Returns the listener that must see every CommonJS module. `onModule` is called when ES modules become possible. */
export function hookModulesOnDemand(loader: Loader, onModule: () => void): Omit<CompileListener, 'loaded'> {
  const hooksUrl = pathToFileURL(join(dirname(loader.settings.preload), 'hooks.js'));
  const { register } = Module;
  let registered = false;
  const registerOwn = (): void => {
    registered = true;
    onModule();
    register(hooksUrl, { data: { settings: loader.settings, entry: loader.entry } });
  };
  const ensureRegistered = (): void => {
    if (!registered) registerOwn();
  };

  // The hooks that were registered last run first.
  Module.register = function (this: unknown, ...theirs: unknown[]) {
    Reflect.apply(register, this, theirs);
    registerOwn();
  };

  if (hasNodeFlag(FLAGS_THAT_IMPORT) || startedFromDataUrl()) ensureRegistered();
  const { runMain } = internals;
  internals.runMain = (path = process.argv[1]) => {
    internals.runMain = runMain;
    const file = internals._findPath(resolve(path), null, true);
    // To these versions `.cts` is a file like any other, which its package may declare a module.
    if (file && declaredKind(file.replace(/\.cts$/, '')) === 'module') ensureRegistered();
    return runMain(path);
  };

  let seesRequiredModules: boolean | undefined;
  const beforeRequiredModule = (): void => {
    if (seesRequiredModules !== undefined) return;
    seesRequiredModules = false;
    seesRequiredModules = hookRequiredModules(hooksUrl, (file, source) => {
      const kind = declaredKind(file) ?? (MODULE_SYNTAX.test(source) ? 'module' : 'commonjs');
      if (kind !== 'module' || file.endsWith('.json')) return undefined;
      onModule();
      if (importsDynamically(source)) ensureRegistered();
      return loader.prepare({ file, source, kind })?.code;
    });
  };

  return {
    beforeRequiredModule,
    before(source, file, format, isEntry) {
      const mayBeModule =
        format === 'module' ||
        (format === undefined && (MODULE_SYNTAX.test(source) || (isEntry && TOP_LEVEL_AWAIT.test(source))));
      if (!registered && ((mayBeModule && isEntry) || importsDynamically(source))) registerOwn();
      if (!mayBeModule || isEntry) return;
      beforeRequiredModule();
      if (!seesRequiredModules && loader.mayChange(file) && /\b(?:from|import)\s*["']\./.test(source)) {
        loader.warn(file, 'it is an ES module loaded by require(), so this Node.js may hide the ES modules it imports');
      }
    },
  };
}

function importsDynamically(source: string): boolean {
  if (!source.includes('import')) return false;
  for (const { index } of source.matchAll(DYNAMIC_IMPORT)) {
    // JSDoc writes types as `{import('x')}`.
    const before = source.slice(source.lastIndexOf('\n', index) + 1, index);
    if (!/^\s*(?:\/\/|\/?\*+\s.*\{)/.test(before) || before.includes('*/')) return true;
  }
  return false;
}
