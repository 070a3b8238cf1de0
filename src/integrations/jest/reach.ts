/**
 * Jest's `shouldInstrument` is not its last word. istanbul passes over packages, and over all outside one folder:
 * the current one where the transformer instruments, as babel-jest does, and else the project's root.
 */
import { isBelow } from '../../basics/paths.ts';
import type { GlobalConfig, JestModules, ProjectConfig } from './shapes.ts';

export type Reach = (file: string, config: ProjectConfig) => boolean;

/** `mayCount` spares loading a project's transformers, unless they decide on one of `files`. */
export async function reachOf(
  jest: JestModules,
  { coverageProvider }: GlobalConfig,
  configs: ProjectConfig[],
  files: string[],
  mayCount: Reach,
): Promise<Reach> {
  if (coverageProvider === 'v8') return (file, { rootDir }) => isBelow(rootDir, file);
  const byTransformer = new Set<string>();
  for (const config of configs) {
    const inOneOnly = files.filter(
      (file) => isBelow(config.cwd, file) !== isBelow(config.rootDir, file) && mayCount(file, config),
    );
    const scripts = inOneOnly.length > 0 ? await jest.createScriptTransformer(config) : undefined;
    for (const file of inOneOnly)
      if (scripts?.shouldTransform(file) && scripts._getTransformer?.(file)?.transformer.canInstrument)
        byTransformer.add(config.id + file);
  }
  return (file, { id, cwd, rootDir }) => {
    const folder = byTransformer.has(id + file) ? cwd : rootDir;
    return isBelow(folder, file) && !/[\\/]node_modules[\\/]/.test(file.slice(folder.length));
  };
}
