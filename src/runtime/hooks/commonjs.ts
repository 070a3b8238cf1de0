/**
 * CommonJS is rewritten in `Module.prototype._compile`, after every `require` hook has had its turn. A load
 * hook would hide named exports from Node's scan of the source, and can cost the module its `require.cache`.
 */

import { isSourcePath } from '../../basics/paths.ts';
import type { ModuleKind } from '../../instrument/layout/layout.ts';
import { withWrittenColumns } from '../columns/source-map-support.ts';
import { afterExitListeners } from '../counters/store.ts';
import type { Loader } from '../loader.ts';
import { isOwnLoad } from '../original-built-ins.ts';
import { prepare } from '../prepare.ts';
import { withHookLines } from '../tools/hooking.ts';
import { noteRequireHooks } from '../typescript/require-hooks.ts';
import { HAS_SOUND_SYNC_HOOKS } from './node-version.ts';
import { wasMeasuredInVm } from './vm.ts';

export interface CommonJsModule {
  id: string;
  filename?: string;
  exports: unknown;
  load(file: string): unknown;
  _compile(source: string, file: string, format?: string): unknown;
}

export interface CompileListener {
  /** Sees every module of the program, its dependencies included, before it runs. */
  before(source: string, file: string, format: string | undefined, isMain: boolean): void;
  /** Comes before an ES module that dascov itself requires. */
  beforeRequiredModule?(): void;
  /** Gets the exports of the entry script once it has run. */
  loaded(exports: unknown): void;
}

type Compile = CommonJsModule['_compile'];

const internals = process.getBuiltinModule('node:module') as unknown as {
  prototype: CommonJsModule;
  _extensions: Record<string, unknown>;
};

/** How a wrapper of the compile step hands the module on. One that does not has replaced the step. */
const HANDS_ON = /\.(?:call|apply|bind)\(\s*(?:this|self|m|mod|module)\s*[,)]|Reflect\.apply/;

/**
 * Early releases of Node.js 22 and 23 give ES modules a `require` handler that skips the compile step. It is
 * replaced only until it is called, as a handler of ours would make `require('./a')` find `a.mjs`.
 */
function throughCompileStep(load: CommonJsModule['load']): CommonJsModule['load'] {
  const handlers = internals._extensions;
  const skipping = handlers['.mjs'];
  if (typeof skipping !== 'function' || skipping.name !== 'loadESMFromCJS') return load;
  return function (this: CommonJsModule, file) {
    const ending = String(file).slice(-'.mjs'.length);
    if (handlers[ending] === skipping) {
      Reflect.set(handlers, ending, () => {
        handlers[ending] = skipping;
        this._compile(process.getBuiltinModule('node:fs').readFileSync(file, 'utf8'), file, 'module');
      });
    }
    return load.call(this, file);
  };
}

export function hookCommonJs(loader: Loader, listener: CompileListener): void {
  const { prototype } = internals;
  const compiled = new WeakSet<CommonJsModule>();

  const measuring = (compile: Compile): Compile =>
    function _compile(this: CommonJsModule, source, file, format) {
      if (isOwnLoad() || typeof source !== 'string' || typeof file !== 'string') {
        if (format === 'module') listener.beforeRequiredModule?.();
        return compile.call(this, source, file, format);
      }
      compiled.add(this);
      // An entry point that came through the ES module loader has its path for an id.
      const isMain = this.id === '.' || process.mainModule === (this as unknown);
      const kind: ModuleKind | undefined = format === 'module' || format === 'commonjs' ? format : undefined;
      const prepared = prepare(loader, { file, source, kind, required: !HAS_SOUND_SYNC_HOOKS && !isMain });

      const [code, finalFormat] = [prepared?.code ?? withHookLines(loader, file, source), prepared?.kind ?? format];
      // The source is shorter than the code, and says the same about imports and children.
      listener.before(prepared?.kind ? code : source, file, finalFormat, isMain);
      loader.tests?.startRequire();
      try {
        const result = compile.call(this, withWrittenColumns(code, loader.settings.folder), file, finalFormat);
        noteRequireHooks();
        if (isMain && loader.isEntry(file)) listener.loaded(this.exports);
        return result;
      } finally {
        loader.tests?.endRequire();
      }
    };

  const own = measuring(prototype._compile);
  prototype._compile = own;
  let known = own;
  const stayInChain = (): void => {
    const theirs = prototype._compile;
    if (theirs === known || theirs === own || typeof theirs !== 'function') return;
    known = HANDS_ON.test(String(theirs)) ? theirs : measuring(theirs);
    Reflect.set(prototype, '_compile', known);
  };

  const handlers = Object.values(internals._extensions);
  const isPlain = (module: CommonJsModule): boolean =>
    module._compile === own && Object.values(internals._extensions).every((handler) => handlers.includes(handler));

  /** The files that a `require` hook is loading. One of them may be what calls `process.exit`. */
  let loading: Set<string> | undefined;
  const startLoading = (file: string): void => {
    if (!loading) afterExitListeners(() => loading?.forEach((each) => void loader.ledger.expect(each)));
    loading ??= new Set();
    loading.add(file);
  };
  const nodeLoad = throughCompileStep(prototype.load);
  prototype.load = function load(file) {
    if (isOwnLoad() || typeof file !== 'string') return nodeLoad.call(this, file);
    stayInChain();
    const { ledger } = loader;
    if (isPlain(this) || !isSourcePath(file) || !ledger.covers(file)) return nodeLoad.call(this, file);
    startLoading(file);
    let returned = false;
    try {
      const result = nodeLoad.call(this, file);
      returned = true;
      return result;
    } finally {
      loading?.delete(file);
      if (compiled.has(this) || wasMeasuredInVm(file)) ledger.expect(file);
      else if (returned) ledger.lose(file, 'a `require` hook ran it without the compile step of Node.js');
    }
  };
}
