/**
 * A test can depend on a file that it never loads: a compiler inlines a `const enum`, and a bundler dissolves a file
 * of re-exports. So whoever loads a file also depends on the top level of all that it imports.
 */
import { posix } from 'node:path';
import { isComponentPath, isSourcePath } from '../basics/paths.ts';
import { type Recording, union } from '../coverage/recording.ts';
import { isTestOrToolFile } from '../coverage/selection.ts';

export interface Project {
  read(path: string): string | undefined;
  /** The project's files that an import leads to: its target, and the sources that the target was built from. */
  resolve(specifier: string, importer: string): string[];
}

/** `import type` gives no value. A call of `require` or `import()` that runs is seen, and one that does not is no dependency. */
const STATIC_IMPORT =
  /\b(?:import|export)\b(?!\s+type\s+(?!from\b)[\w${*])\s*(?:(?:[\w$\s,*{}]|\/\/.*\r?\n|\/\*[^*]*\*+(?:[^/*][^*]*\*+)*\/)*?\bfrom\s*|[\w$]+\s*=\s*require\(\s*)?["']([^"'\n]+)["']/g;
const RELATIVE_REQUIRE = /\b(?:require|import)\(\s*["'](\.[^"'\n]*)["']/g;
const PASSES_ON = /\bexport\s*[*{]|\bexport\s+default\s+[\w$]+\s*(?:;|$)/m;

/** For each file, the test files that depend on its top level. `files` are all those of the checkout. */
export function dependentsOf(
  recording: Recording,
  files: readonly string[],
  project: Project,
): Map<string, readonly number[]> {
  const { loaders, builds, testFiles, helpers } = recording;
  const known = new Map<string, string[]>();
  const importsOf = (path: string): string[] => {
    let found = known.get(path);
    if (found) return found;
    const text = (isSourcePath(path) || isComponentPath(path) ? project.read(path) : undefined) ?? '';
    const targets = (pattern: RegExp): string[] =>
      [...text.matchAll(pattern)].flatMap(([, name]) => project.resolve(name, path));
    // No run shows who loads a helper.
    const required = loaders.has(path) ? [] : targets(RELATIVE_REQUIRE).filter((target) => !loaders.has(target));
    found = [...targets(STATIC_IMPORT), ...required];
    known.set(path, found);
    return found;
  };

  const dependents = new Map<string, readonly number[]>();
  const waiting = new Set<string>();
  const add = (path: string, more: readonly number[]): void => {
    const before = dependents.get(path) ?? [];
    const after = union([before, more]);
    if (after.length === before.length) return;
    dependents.set(path, after);
    waiting.add(path);
  };
  const spread = (): void => {
    for (const path of waiting) {
      waiting.delete(path);
      for (const target of importsOf(path)) add(target, dependents.get(path) ?? []);
    }
  };

  for (const [path, numbers] of loaders) add(path, numbers);
  for (const [number, { path }] of testFiles.entries()) add(path, [number]);
  const mapped = new Set(builds.flatMap(({ originals }) => originals));
  const dissolved = builds.length > 0 ? files.filter((path) => !mapped.has(path) && mayDissolve(path, project)) : [];
  for (const path of dissolved) {
    const reached = new Set([path]);
    // What a build's map names stands for all behind it.
    for (const each of reached) for (const target of mapped.has(each) ? [] : importsOf(each)) reached.add(target);
    const home = packageOf(path, project);
    for (const { originals, loadedBy } of builds) {
      const isPart =
        originals.some((each) => reached.has(each)) && originals.some((each) => packageOf(each, project) === home);
      if (isPart) add(path, loadedBy);
    }
  }
  spread();
  // A helper that no test imports is a setup file, or part of the runner's settings.
  for (const path of helpers.filter((each) => !dependents.has(each))) add(path, [...testFiles.keys()]);
  spread();
  return dependents;
}

function mayDissolve(path: string, { read }: Project): boolean {
  return isSourcePath(path) && !isTestOrToolFile(path) && PASSES_ON.test(read(path) ?? '');
}

const packages = new WeakMap<Project, Map<string, string>>();

function packageOf(path: string, project: Project): string {
  const folder = posix.dirname(path);
  const known = packages.get(project) ?? new Map<string, string>();
  const isTop = (): boolean =>
    /^\.\.?$/.test(posix.basename(folder)) || project.read(`${folder}/package.json`) !== undefined;
  const home = known.get(folder) ?? (isTop() ? folder : packageOf(folder, project));
  packages.set(project, known.set(folder, home));
  return home;
}
