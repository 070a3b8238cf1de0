/**
 * ES modules on versions of Node.js without sound synchronous hooks. Nothing is hooked until the process can
 * reach one. Even then, `module.register` is the last resort: its thread costs more than starting Node.js.
 */

import type { LoadHookSync, RegisterHooksOptions } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { declaredKind } from '../declared-kind.ts';
import type { Loader } from '../loader.ts';
import { isOwnLoad } from '../original-built-ins.ts';
import { startedFromDataUrl } from '../process/children.ts';
import { hasNodeFlag } from '../run-settings.ts';
import { sharedBytes } from '../shared-bytes.ts';
import { isCompilingTool, mayHoldAnchor } from '../tools/hooking.ts';
import { noteOwnHooks } from '../typescript/own-hooks.ts';
import { mayHoldTypeScript } from '../typescript/project.ts';
import { hookedEndings } from '../typescript/require-hooks.ts';
import type { CompileListener } from './commonjs.ts';
import { rewriteModule, sourceText } from './module-hooks.ts';
import { hookModuleOpens } from './module-opens.ts';
import { hookImportedReads, hookRequiredReads, isCalledByLoader, type Rewriter } from './module-reads.ts';
import { hasModuleSyntax, hasModuleWords, importsDynamically } from './module-syntax.ts';
import { IMPORTS_THROUGH_FS_PROMISES } from './node-version.ts';
import { hookModulesHere } from './sync-hooks.ts';
import type { ThreadData } from './thread-hooks.ts';

/** With these, Node.js starts the hooks thread by itself. */
const LOADER_FLAGS = /^--(?:(?:experimental-)?loader|experimental-test-module-mocks)\b/;
const FLAGS_THAT_IMPORT = /^--(?:import|input-type|experimental-default-type|interactive)\b/;

const Module = process.getBuiltinModule('node:module') as unknown as {
  register(...values: unknown[]): void;
  registerHooks?(hooks: RegisterHooksOptions): unknown;
  runMain(path?: string): void;
  _findPath(path: string, folders: null, isMain: boolean): string | false;
};

/** A buffer arrives from the hooks thread as a plain array of bytes. */
const loadAsBuffer: LoadHookSync = (url, context, next) => {
  const loaded = next(url, context);
  const { source } = loaded;
  if (!ArrayBuffer.isView(source)) return loaded;
  return { ...loaded, source: Buffer.from(source.buffer, source.byteOffset, source.byteLength) };
};

/**
 * `onModule` sees the source of each ES module before it runs, or nothing where that cannot be seen.
 * It returns true once it has seen enough.
 */
export function hookModulesOnDemand(
  loader: Loader,
  onModule: (source?: () => string) => boolean,
): Omit<CompileListener, 'loaded'> {
  const { settings, entry } = loader;
  const hooksUrl = pathToFileURL(join(dirname(settings.preload), 'hooks.js'));
  const { register, registerHooks, runMain } = Module;
  const relieved = sharedBytes(1);
  let hooksImports = false;
  let hasThread = false;
  let inCompilingTool = false;
  let hooksRequires: boolean | undefined;
  let hasSeenEnough = false;

  const rewrite: Rewriter = (url, bytes, mayAwait) => {
    const file = fileURLToPath(url);
    if (relieved[0] || /\.(?:json|wasm|node)$/.test(file)) return bytes;
    const loaded = { format: 'module', source: bytes };
    const kind = declaredKind(file);
    // CommonJS is read here only to find the names of its exports.
    if (kind === 'commonjs') return bytes;
    const text = bytes.toString('latin1');
    if (!kind && !hasModuleSyntax(text) && !hasModuleWords(text, mayAwait)) return bytes;
    hasSeenEnough = onModule(() => text);
    if (!hooksImports && importsDynamically(text)) hookImports();
    const rewritten = rewriteModule(loader, url.href, loaded);
    return rewritten === loaded ? bytes : Buffer.from(sourceText(rewritten));
  };

  const matters = (url: URL): boolean => {
    if (!hasSeenEnough) return true;
    try {
      const file = fileURLToPath(url);
      return loader.mayChange(file) || mayHoldAnchor(loader, file);
    } catch {
      // The read fails too, in the way that its caller expects.
      return false;
    }
  };

  function hookRequires(): boolean {
    if (hooksRequires === undefined) {
      // Set first, as the throwaway module comes by here too.
      hooksRequires = false;
      hooksRequires =
        hookRequiredReads(hooksUrl, rewrite) ||
        hookModuleOpens(
          loader,
          () => !isOwnLoad() && isCalledByLoader('getSourceSync'),
          (url, bytes) => rewrite(url, bytes, false),
        );
    }
    return hooksRequires;
  }

  function registerThread(): void {
    hasThread = true;
    hooksImports = true;
    onModule();
    register(hooksUrl, { data: { settings, entry, hookedEndings, relieved } satisfies ThreadData });
  }

  function hookImports(): void {
    if (hooksImports) return;
    hooksImports = true;
    // TypeScript needs a say in resolving and in formats, which only real hooks have.
    const { root, scriptFolder } = settings.scope;
    const readsSuffice =
      IMPORTS_THROUGH_FS_PROMISES && (inCompilingTool || !mayHoldTypeScript([root, scriptFolder ?? []].flat()));
    if (readsSuffice && hookRequires()) hookImportedReads(rewrite, matters);
    else registerThread();
  }

  // The hooks that were registered last run first.
  Module.register = function (...theirs) {
    // Ours must have loaded before theirs can see it: Playwright's load hook waits for this thread, which would be blocked.
    if (!hasThread) registerThread();
    register.apply(this, theirs);
    noteOwnHooks();
    registerThread();
  };
  // A program's synchronous load hook stands outside the thread's, and has brought the faults of its kind already.
  if (registerHooks) {
    let registerTheirs = registerHooks;
    Module.registerHooks = (theirs) => {
      if (theirs?.load && !relieved[0]) {
        relieved[0] = 1;
        hooksImports = true;
        // Under it, imported CommonJS runs where its text is not looked at.
        onModule();
        registerHooks({ load: loadAsBuffer });
        Module.registerHooks = registerHooks;
        hookModulesHere(loader, onModule);
        registerTheirs = Module.registerHooks;
      }
      return registerTheirs(theirs);
    };
  }
  if (hasNodeFlag(LOADER_FLAGS)) registerThread();
  else if (hasNodeFlag(FLAGS_THAT_IMPORT) || startedFromDataUrl()) hookImports();

  Module.runMain = (path = process.argv[1]) => {
    Module.runMain = runMain;
    const file = Module._findPath(resolve(path), null, true);
    inCompilingTool = !!file && isCompilingTool(file);
    // To these versions `.cts` is a file like any other, which its package may declare a module.
    if (file && declaredKind(file.replace(/\.cts$/, '')) === 'module') hookImports();
    return runMain(path);
  };

  return {
    beforeRequiredModule: hookRequires,
    before(source, file, format, isEntry) {
      const isOpen = !format || format === 'typescript';
      const mayBeModule = isOpen
        ? hasModuleSyntax(source) || (isEntry && hasModuleWords(source, true))
        : format.startsWith('module');
      if (!hooksImports && ((mayBeModule && isEntry) || importsDynamically(source))) hookImports();
      if (!mayBeModule || isEntry || hookRequires()) return;
      if (loader.mayChange(file) && /\b(?:from|import)\s*["']\./.test(source)) {
        loader.ledger.lose(
          file,
          'require() loaded this ES module, and this Node.js hides the ES modules that it imports',
        );
      }
    },
  };
}
