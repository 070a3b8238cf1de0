/**
 * ES modules on versions of Node.js without sound synchronous hooks. `module.register` starts a thread, which
 * costs about as much as starting Node.js, so it waits until the process can reach an ES module.
 */
import fs from 'node:fs';
import Module from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { startedFromDataUrl } from './children.ts';
import type { CommonJsModule, CompileListener } from './commonjs.ts';
import type { Loader } from './loader.ts';
import { privately } from './privately.ts';
import { declaredKind } from './project.ts';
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

/** Returns the listener that must see every CommonJS module. `onRegister` is called when ES modules become possible. */
export function hookModulesOnDemand(loader: Loader, onRegister: () => void): CompileListener['before'] {
  const hooksUrl = pathToFileURL(join(dirname(loader.settings.preload), 'hooks.js'));
  const { register } = Module;
  let registered = false;
  const registerOwn = (): void => {
    registered = true;
    onRegister();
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
    if (file && declaredKind(file) === 'module') ensureRegistered();
    return runMain(path);
  };

  let watchesRequiredModules = false;
  return (module, source, file, format) => {
    const isEntry = module.id === '.';
    const mayBeModule =
      format === 'module' ||
      (format === undefined && (MODULE_SYNTAX.test(source) || (isEntry && TOP_LEVEL_AWAIT.test(source))));
    if (!registered && ((mayBeModule && isEntry) || importsDynamically(source))) registerOwn();
    if (!mayBeModule || isEntry) return;
    if (!watchesRequiredModules)
      watchesRequiredModules = watchRequiredModules(loader, hooksUrl, ensureRegistered, onRegister);
    if (!watchesRequiredModules && loader.mayChange(file) && /\b(?:from|import)\s*["']\./.test(source)) {
      loader.warn(
        file,
        'it is an ES module loaded by require(), so this Node.js may hide the ES modules that it imports',
      );
    }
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

/**
 * The imports of a `require`d ES module pass no hook here. Node.js reads them with the `fs.readFileSync` that
 * it finds when it first needs one, so a throwaway module makes that happen while ours stands in for it.
 * Returns whether that worked.
 */
function watchRequiredModules(loader: Loader, existing: URL, onImport: () => void, onModule: () => void): boolean {
  const probe = `${existing}?probe`;
  const { readFileSync } = fs;
  let taken = false;
  onModule();
  fs.readFileSync = ((path: fs.PathOrFileDescriptor, options?: undefined) => {
    if (!(path instanceof URL) || options) return readFileSync(path, options);
    taken ||= path.href === probe;
    if (path.href === probe) return Buffer.alloc(0);
    const bytes = readFileSync(path);
    const [file, source] = [fileURLToPath(path), bytes.toString()];
    const kind = declaredKind(file) ?? (MODULE_SYNTAX.test(source) ? 'module' : 'commonjs');
    if (kind !== 'module' || file.endsWith('.json')) return bytes;
    if (importsDynamically(source)) onImport();
    const prepared = loader.prepare({ file, source, kind });
    return prepared ? Buffer.from(prepared.code) : bytes;
  }) as typeof readFileSync;
  try {
    const throwaway = new Module('probe') as unknown as CommonJsModule;
    privately(() =>
      throwaway._compile(`import ${JSON.stringify(probe)};`, `${fileURLToPath(existing)}.probe`, 'module'),
    );
  } catch {
    // `require` of ES modules is turned off, so the program's own will fail too.
    return true;
  } finally {
    fs.readFileSync = readFileSync;
  }
  return taken;
}
