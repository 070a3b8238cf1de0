/**
 * What the resolve and load hooks do, whichever thread they run on. They stand outside the program's own
 * hooks, so they see its loader's output, and step in for TypeScript only where nothing else has.
 */

import type { LoadFnOutput } from 'node:module';
import { readBytes } from '../../basics/disk.ts';
import { RUNTIME } from '../../instrument/counters.ts';
import type { Loader } from '../loader.ts';
import { prepare } from '../prepare.ts';
import { mayHoldAnchor, withHookLines } from '../tools/hooking.ts';
import { facade, fileOf } from '../typescript/imports.ts';
import { HAS_SOUND_SYNC_HOOKS, isHooksThread } from './node-version.ts';

export function sourceText({ source }: LoadFnOutput): string {
  if (typeof source === 'string' || !source) return source ?? '';
  // Not `TextDecoder`, which Node.js 20 cannot look up once the global object is frozen.
  return (
    ArrayBuffer.isView(source) ? Buffer.from(source.buffer, source.byteOffset, source.byteLength) : Buffer.from(source)
  ).toString();
}

export function rewriteModule(loader: Loader, url: string, loaded: LoadFnOutput): LoadFnOutput {
  const file = fileOf(url);
  const format = String(loaded.format);
  // Yarn's loader calls an entry point CommonJS whenever it does not know the ending.
  const isGuess = process.versions.pnp && format === 'commonjs' && loaded.source == null && url === loader.mainUrl;
  const typeScript = isGuess && file && loader.transpiles(file) && readBytes(file);
  if (typeScript) return rewriteModule(loader, url, { ...loaded, format: 'module-typescript', source: typeScript });
  if (!file || loaded.source == null || !/^(?:module|commonjs)/.test(format)) return loaded;
  const skipsCompileStep = format === 'module' || (format === 'commonjs' && !HAS_SOUND_SYNC_HOOKS);
  if (skipsCompileStep && mayHoldAnchor(loader, file))
    return { ...loaded, source: withHookLines(loader, file, sourceText(loaded)) };
  // node:test reads the module that it mocks, but does not run it.
  if (!loader.mayChange(file) || /[?&]node-test-mock/.test(url)) return loaded;
  const source = sourceText(loaded);
  // CommonJS reaches `_compile` later, unless a hook has given its source.
  if (format === 'commonjs' && HAS_SOUND_SYNC_HOOKS && source === readBytes(file)?.toString()) return loaded;
  if (
    format === 'commonjs-typescript' &&
    (HAS_SOUND_SYNC_HOOKS || isHooksThread()) &&
    loader.typescript.runsNatively(file) &&
    source === readBytes(file)?.toString()
  ) {
    // Without a source, the file reaches `_compile` as it is written, and is stripped there.
    return { ...loaded, format: 'commonjs', source: undefined };
  }

  const kind = format === 'commonjs' ? 'commonjs' : 'module';
  const prepared = prepare(loader, { file, source, kind, queried: /[?#]/.test(url), expected: true });
  if (!prepared) return loaded;
  const { commonJsExports } = prepared;
  if (commonJsExports)
    return { ...loaded, format: 'module', source: facade(file, commonJsExports, url === loader.mainUrl) };
  const isEntry = loader.isEntry(file) && !/[?#]/.test(url);
  let { code } = prepared;
  if (isEntry && (prepared.exports || kind === 'commonjs') && /\bmain\b|\bexport\s*\*/.test(code)) {
    const self = `import*as ${RUNTIME}_self from ${JSON.stringify(url)};${RUNTIME}.loaded(${RUNTIME}_self);`;
    code += `\n;${kind === 'module' ? self : `${RUNTIME}.loaded(module.exports);`}`;
  }
  return { ...loaded, format: prepared.kind ?? (format.endsWith('-typescript') ? format : kind), source: code };
}
