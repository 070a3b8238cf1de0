import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { generatedFolderIn } from '../basics/generated.ts';
import { isAnchored, pathBelow, relativeToRoot, tidyPath } from '../basics/paths.ts';

/** Text is a literal prefix, and also a glob when it has a `*` or braces. nyc's and c8's settings hold globs alone. */
export type Pattern = string | { glob: string; except?: string[] };

export interface Selection {
  /** The real path that reported paths are relative to. */
  root: string;
  include: Pattern[];
  exclude: Pattern[];
  /** Where runs were added up that chose differently. A file in any of their folders must be chosen by one of them. */
  parts?: SelectionPart[];
}

/** The patterns of a run whose root was this folder, which is '' for the present root. */
export interface SelectionPart extends Pick<Selection, 'include' | 'exclude'> {
  folder: string;
}

/** What a live run measures. */
export interface Scope extends Selection {
  /** The script's folder, where it lies outside the root. */
  scriptFolder?: string;
  /** Whether test, spec and tool-configuration files are left out. */
  defaultExcludes: boolean;
  /** The paths on which test runners overrule the defaults. They are known once the run is over. */
  fromRunners?: { counted: string[]; leftOut: string[] };
  /** The paths of the files in temporary copies of the project. They too are known once the run is over. */
  copies?: string[];
}

type Matcher = (path: string, written: string) => boolean;

const PACKAGE_MANAGERS =
  /(?:^|\/)(?:(?:node_modules|\.yarn|\.pnpm-store|\.pnpm|\.pnp)\/|\.pnp(?:\.loader)?\.[cm]?js$|\.?pnpmfile\.[cm]?js$)/;
const VIRTUAL = /^(.*?[\\/])(?:__virtual__|\$\$virtual)[\\/][^\\/]*[\da-f][\\/](\d{1,3})[\\/](.*)$/s;

const PACKAGE = '^(?:(?:packages|apps)/[^/]+/)?';
const TOOLS = 'ava|babel|eslint|jest|karma|nyc|playwright|prettier|rollup|vite|vitest|webpack';
const DEFAULT_EXCLUDES = [
  '(?:^|/)(?:tests?|__tests__|__mocks__|__fixtures__)/',
  `${PACKAGE}(?:specs?|coverage)/`,
  '[._-](?:test|spec)\\.\\w+$',
  `${PACKAGE}(?:tests?|test-[^/]*|[^/]+\\.config|[Gg]runtfile|[Gg]ulpfile)\\.\\w+$`,
  `(?:^|/)(?:(?:${TOOLS})\\.conf(?:ig)?|\\.\\w+rc)\\.\\w+$`,
].join('|');

/** Compiling the long expression takes a millisecond, and most paths fail this short one. */
const MAY_BE_EXCLUDED = /test|spec|__|cov|conf|file\.|(?:^|\/)\./;
const IS_EXCLUDED = new RegExp(DEFAULT_EXCLUDES);

export function isTestOrToolFile(path: string): boolean {
  return MAY_BE_EXCLUDED.test(path) && IS_EXCLUDED.test(path);
}

/** Returns a test of a root-relative path and, from a tracefile, the tidy path as it was written there. */
export function selector({ root, include, exclude, parts }: Selection): (path: string, written?: string) => boolean {
  // Copied, so that in a measured program the arrays are of the runtime's own realm.
  const included = [...include].map((pattern) => matcher(pattern, root));
  const excluded = [...exclude].map((pattern) => matcher(pattern, root));
  const isInParts = parts && partsSelector(root, parts);
  return (path, written = path) =>
    (!isInParts || isInParts(path)) &&
    (included.length === 0 || included.some((matches) => matches(path, written))) &&
    !excluded.some((matches) => matches(path, written));
}

function partsSelector(root: string, parts: readonly SelectionPart[]): (path: string) => boolean {
  const verdictsOf = parts.map(({ folder, include, exclude }) => {
    const home = resolve(root, folder);
    const selects = selector({ root: home, include, exclude });
    return (path: string): boolean | undefined => {
      const own = relativeToRoot(home, resolve(root, path));
      return folder && own.startsWith('../') ? undefined : selects(own);
    };
  });
  return (path) => {
    const verdicts = verdictsOf.map((verdictOf) => verdictOf(path));
    return verdicts.includes(true) || !verdicts.includes(false);
  };
}

/** Whether a real, absolute path is in the project at all, whatever the patterns say. */
export function isInProject({ root, scriptFolder }: Scope, file: string): boolean {
  const path = tidyPath(withoutVirtualFolder(file));
  const below = pathBelow(tidyPath(root), path) ?? (scriptFolder && pathBelow(tidyPath(scriptFolder), path));
  return below !== undefined && !PACKAGE_MANAGERS.test(below);
}

/**
 * Yarn loads a workspace that has peer dependencies by a made-up path, which this undoes:
 *
 *     /app/.yarn/__virtual__/ui-virtual-1a2b/1/packages/ui/a.js   is   /app/packages/ui/a.js
 *
 * The number says how many folders to go up from the one that holds `__virtual__`.
 */
export function withoutVirtualFolder(file: string): string {
  const parts = file.includes('virtual') && VIRTUAL.exec(file);
  return parts ? withoutVirtualFolder(join(parts[1], '../'.repeat(Number(parts[2])), parts[3])) : file;
}

/** Returns a test of whether a live run measures the file at a real, absolute path. */
export function scopeSelector(scope: Scope): (file: string) => boolean {
  const selects = selector(scope);
  const counted = new Set(scope.fromRunners?.counted);
  const leftOut = new Set([...(scope.copies ?? []), ...(scope.fromRunners?.leftOut ?? [])]);
  return (given) => {
    const file = withoutVirtualFolder(given);
    const isOwn = isInProject(scope, file);
    if (!isOwn && counted.size === 0) return false;
    const path = relativeToRoot(scope.root, file);
    if (generatedFolderIn(path) || leftOut.has(path)) return false;
    const isTakenByDefault = isOwn && !(scope.defaultExcludes && isTestOrToolFile(path));
    return (isTakenByDefault || counted.has(path)) && selects(path, tidyPath(file));
  };
}

function prefixOf(pattern: string): string {
  const tidy = tidyPath(pattern);
  return tidy === '.' || tidy === './' ? '' : tidy;
}

/** Nothing for an absolute pattern outside the root. */
export function prefixBelowRoot(pattern: string, root: string): string | undefined {
  const prefix = prefixOf(pattern);
  return isAnchored(prefix) ? (prefix === tidyPath(root) ? '' : pathBelow(tidyPath(root), prefix)) : prefix;
}

function matcher(pattern: Pattern, root: string): Matcher {
  if (typeof pattern !== 'string') {
    const matches = globMatcher(pattern.glob);
    const exceptions = [...(pattern.except ?? [])].map(globMatcher);
    return (path) => matches(path) && !exceptions.some((excepts) => excepts(path));
  }
  const prefix = prefixOf(pattern);
  const relative = prefixBelowRoot(pattern, root);
  const hasPrefix: Matcher = (path, written) =>
    written.startsWith(prefix) || (relative !== undefined && path.startsWith(relative));
  if (!/\*|\{.*(?:,|\.\.).*\}/.test(prefix)) return hasPrefix;
  // As in .gitignore, a glob without a slash applies in every folder.
  const matches = globMatcher(pattern.match(/[/\\]/) ? (relative ?? prefix) : `**/${prefix}`);
  return (path, written) => hasPrefix(path, written) || matches(relative === undefined ? written : path);
}

/** A glob matches the files that it names, and all below the folders that it names. */
export function globMatcher(glob: string): (path: string) => boolean {
  const picomatch: typeof import('picomatch') = createRequire(import.meta.url)('picomatch');
  const stem = glob.replace(/^\.\//, '').replace(/\/$/, '');
  // picomatch's own matcher would call built-ins that a measured program may have stubbed.
  const expressions = [stem, `${stem}/**`].map((each) => new RegExp(picomatch.makeRe(each, { dot: true }).source));
  const matches = (path: string): boolean => path === stem || expressions.some((expression) => expression.test(path));
  // `**` does not match `..`, which a path outside the root starts with.
  return (path) => matches(stem.startsWith('**') ? path.replace(/^(?:\.\.\/)+/, '') : path);
}
