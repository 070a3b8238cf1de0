/**
 * CommonJS is rewritten in `Module.prototype._compile`, after every `require` hook has had its turn. A load
 * hook would hide named exports from Node's scan of the source, and can cost the module its `require.cache`.
 */
import type { ModuleKind } from '../../instrument/layout.ts';
import type { Loader } from '../loader.ts';
import { isPrivateLoad } from '../privately.ts';
import { hookResolution } from '../typescript/require.ts';
import { HAS_SOUND_SYNC_HOOKS } from './node-version.ts';

export interface CommonJsModule {
  id: string;
  filename?: string;
  exports: unknown;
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

const internals = process.getBuiltinModule('node:module') as unknown as {
  prototype: CommonJsModule;
};

export function hookCommonJs(loader: Loader, listener: CompileListener): void {
  const compile = internals.prototype._compile;
  let resolves = false;
  internals.prototype._compile = function _compile(source, file, format) {
    if (isPrivateLoad() || typeof source !== 'string' || typeof file !== 'string') {
      if (format === 'module') listener.beforeRequiredModule?.();
      return compile.call(this, source, file, format);
    }
    // An entry point that came through the ES module loader has its path for an id.
    const isMain = this.id === '.' || process.mainModule === (this as unknown);
    const kind: ModuleKind | undefined = format === 'module' || format === 'commonjs' ? format : undefined;
    const prepared = loader.prepare({ file, source, kind, required: !HAS_SOUND_SYNC_HOOKS && !isMain });
    if (prepared?.kind && !resolves) {
      resolves = true;
      hookResolution(loader);
    }
    const [code, finalFormat] = [prepared?.code ?? source, prepared?.kind ?? format];
    // The source is shorter than the code, and says the same about imports and children.
    listener.before(prepared?.kind ? code : source, file, finalFormat, isMain);
    const result = compile.call(this, code, file, finalFormat);
    if (file === loader.entry && isMain) listener.loaded(this.exports);
    return result;
  };
}
