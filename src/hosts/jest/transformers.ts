/** Which of Jest's transformers can be given text that has counters. */
import type { ScriptTransformer, TransformOptions } from './shapes.ts';

const KEYS_BY_TEXT = /[\\/](?:babel-jest|@swc[\\/]jest)[\\/]/;
const answers = new Map<string, boolean>();

export function takesCounters(scripts: ScriptTransformer, file: string, options: TransformOptions): boolean {
  if (!scripts.shouldTransform(file)) return true;
  if (!scripts._getTransformer || !scripts._getTransformPath) return false;
  const path = scripts._getTransformPath(file);
  if (path === undefined || KEYS_BY_TEXT.test(path)) return true;
  try {
    const found = scripts._getTransformer(file);
    if (!found) return true;
    const { transformer, transformerConfig = {} } = found;
    const { _config: config, _cacheFS: cacheFS, _cache: cache } = scripts;
    const full = {
      ...options,
      instrument: false,
      config,
      cacheFS,
      configString: cache?.configString,
      transformerConfig,
    };
    // Unless it only transpiles, ts-jest checks the types of the text, and keeps it for the file's importers.
    if (transformer._configsFor) return !!transformer._configsFor(full).isolatedModules;
    if (!transformer.getCacheKey) return true;
    // A key that leaves the text out would give the counters to a later, unmeasured run.
    if (!answers.has(path))
      answers.set(path, transformer.getCacheKey('0', file, full) !== transformer.getCacheKey('1', file, full));
    return !!answers.get(path);
  } catch {
    return false;
  }
}
