/** Names the patterns that probably do not do what their writer meant. */
import { listSome } from '../basics/messages.ts';
import { tidyPath } from '../basics/paths.ts';
import { type Pattern, prefixBelowRoot, type Selection, selector } from './selection.ts';

/**
 * `paths` are relative to the root, and not yet selected. `written` holds those that a tracefile spelled
 * another way, since patterns are tried on that spelling too.
 */
export function patternWarnings(
  { root, include, exclude }: Selection,
  paths: Iterable<string>,
  written: ReadonlyMap<string, string> = new Map(),
): string[] {
  const all = [...paths];
  if (all.length === 0) return [];
  const matchesSome = (patterns: Pattern[]): boolean => {
    const selects = selector({ root, include: patterns, exclude: [] });
    return all.some((path) => selects(path, written.get(path) ?? tidyPath(`${root}/${path}`)) || selects(path));
  };
  const warnings = texts(include)
    .filter((pattern) => !matchesSome([pattern]))
    .map((pattern) => `--include ${pattern} matches no file`);
  // Settings shared between projects list globs for folders that few of them have.
  const globs = include.flatMap((pattern) => (typeof pattern === 'string' ? [] : pattern.glob));
  if (globs.length > 0 && !matchesSome(include)) {
    warnings.push(`the include of nyc or c8 (${listSome(globs)}) matches no file`);
  }

  for (const [flag, verb, patterns] of [
    ['--include', 'takes', include],
    ['--exclude', 'drops', exclude],
  ] as const) {
    for (const pattern of texts(patterns)) {
      const prefix = prefixBelowRoot(pattern, root);
      if (!prefix) continue;
      // A name that another pattern gives in full is no surprise.
      const meant = new Set(texts(patterns).map((other) => prefixBelowRoot(other, root)?.replace(/\/$/, '')));
      const cut = namesCutBy(prefix, all).filter((name) => !meant.has(name.replace(/\/$/, '')));
      if (cut.length === 0) continue;
      warnings.push(
        `${flag} ${pattern} is a prefix, so it also ${verb} ${listSome(cut)}. ` +
          `Write ${pattern}/ for the folder alone, or ./${prefix}* if that is meant`,
      );
    }
  }
  return warnings;
}

function texts(patterns: readonly Pattern[]): string[] {
  return patterns.filter((pattern) => typeof pattern === 'string');
}

/** The files and folders whose names go on after the prefix: `testimonials/` for `test`. */
function namesCutBy(prefix: string, paths: string[]): string[] {
  if (prefix.endsWith('/')) return [];
  const names = new Set<string>();
  for (const path of paths) {
    if (!path.startsWith(prefix) || path === prefix || path[prefix.length] === '/') continue;
    names.add(path.slice(0, path.indexOf('/', prefix.length) + 1 || undefined));
  }
  return [...names].sort();
}
