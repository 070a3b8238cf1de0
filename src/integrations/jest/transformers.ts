/** What Jest's transformers do with text that has counters. */

import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { mayFollowCounters } from '../../transform/compilers.ts';
import type { ProjectConfig, ScriptTransformer, TransformOptions } from './shapes.ts';

/**
 * `plain` only strips types and lowers syntax. `unknown` may read the code's shape, and compile it differently with
 * counters. `closed` must never be given them, as it checks types or would keep them for an unmeasured run.
 */
export type TransformerKind = 'plain' | 'unknown' | 'closed';

interface BabelItem {
  file?: { resolved: string };
  value?: unknown;
}

interface Babel {
  loadPartialConfigSync(options: object): { options: { plugins: BabelItem[]; presets: BabelItem[] } } | null;
}

const keysByText = new Map<string, boolean>();

function isPlainBabel(path: string, file: string, { cwd, rootDir }: ProjectConfig, own: object): boolean {
  const babel: Babel = createRequire(path)('@babel/core');
  const { excludeJestPreset: _, ...given } = own as Record<string, unknown>;
  const caller = { name: 'babel-jest' };
  const { options } = babel.loadPartialConfigSync({ cwd, root: rootDir, caller, ...given, filename: file }) ?? {};
  return (
    !!options &&
    [...options.plugins, ...options.presets].every((item) =>
      mayFollowCounters('plugin or preset of Babel', item.file?.resolved ?? ''),
    )
  );
}

function swcSettingsAbove(folder: string): string {
  return (
    (readBytes(join(folder, '.swcrc')) ?? '') + (folder === dirname(folder) ? '' : swcSettingsAbove(dirname(folder)))
  );
}

export function transformerKind(scripts: ScriptTransformer, file: string, options: TransformOptions): TransformerKind {
  if (!scripts.shouldTransform(file)) return 'plain';
  const { _config: config, _cacheFS: cacheFS, _cache: cache } = scripts;
  if (!scripts._getTransformer || !scripts._getTransformPath || !config) return 'closed';
  try {
    const path = scripts._getTransformPath(file);
    const found = path && scripts._getTransformer(file);
    if (!found) return 'plain';
    const { transformer, transformerConfig = {} } = found;
    if (/[\\/]babel-jest[\\/]/.test(path))
      return isPlainBabel(path, file, config, transformerConfig) ? 'plain' : 'unknown';
    if (/[\\/]@swc[\\/]jest[\\/]/.test(path)) {
      const settings =
        JSON.stringify(transformerConfig) + swcSettingsAbove(dirname(file)) + swcSettingsAbove(config.cwd);
      return mayFollowCounters('transformer of Jest', path, settings) ? 'plain' : 'unknown';
    }
    const full = {
      ...options,
      instrument: false,
      config,
      cacheFS,
      configString: cache?.configString,
      transformerConfig,
    };
    if (transformer._configsFor) {
      // Unless it only transpiles, ts-jest checks the types of the text, and keeps it for the file's importers.
      const { isolatedModules, babelJestTransformer, resolvedTransformers = {} } = transformer._configsFor(full);
      const hasExtras = Object.values(resolvedTransformers).some((list) =>
        list.some(({ name }) => name !== 'hoist-jest'),
      );
      const isPlain =
        isolatedModules && !babelJestTransformer && !hasExtras && mayFollowCounters('transformer of Jest', path);
      return isPlain ? 'plain' : 'closed';
    }
    if (!keysByText.has(path)) {
      const [a, b] = ['0', '1'].map((text) => transformer.getCacheKey?.(text, file, full) ?? text);
      keysByText.set(path, a !== b);
    }
    return keysByText.get(path) ? 'unknown' : 'closed';
  } catch {
    return 'closed';
  }
}
