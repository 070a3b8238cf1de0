/** Files that are left out as tests for their name alone, such as `ab-test.js` or `src/test/run.js`, though they are sources. */

import { createRequire } from 'node:module';
import { posix, resolve } from 'node:path';
import { readBytes } from '../../basics/disk.ts';
import { isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import { isTestOrToolFile, type Pattern, type Scope, scopeSelector, selector } from '../../coverage/selection.ts';
import { holdsOnlyTests } from '../../coverage/test-files.ts';
import { stemOf } from '../../impact/mentions.ts';
import { parse } from '../../instrument/syntax/parse.ts';
import { scriptOf } from '../../remap/source-layout.ts';
import { wouldBeAdded } from '../../run/collect/unloaded.ts';
import type { RunOptions } from '../../run/process/open-run.ts';
import { PEER_EXCLUDES, peerPatterns } from '../../settings/nyc/globs.ts';

const IMPORT = /\b(?:from|import|(?:import|require)\s*\()\s*["'`]([^"'`\n]+)["'`]/g;
const TYPE_IMPORT = /\b(?:import|export)\s+type\s+(?:\{[^}]*\}|\*(?:\s*as\s+[\w$]+)?|[\w$]+)\s*from\s*["'][^"']*["']/g;

const IN_TEST_FOLDER = /(?:^|\/)tests?\//;
/** As in `packages/test/`, where that is the path's first such folder. */
const WORKSPACE_NAMED_TEST = /^(?:(?!tests?\/)[^/]+\/)+tests?(?=\/)/;
const TEST_IN_PACKAGE =
  /(?:^|\/)tests?\/(?:.*\/)?(?:_*(?:tests?|fixtures|mocks)_*\/|[^/]*\.(?:test|spec|config)\.\w+$)/;

/** Returns a test of whether a path is in a package that is named `test`, and that others can import or run. */
function packageTest(root: string): (path: string) => boolean {
  const known = new Map<string, boolean>();
  return (path) => {
    const folder = WORKSPACE_NAMED_TEST.exec(path)?.[0];
    if (!folder) return false;
    if (!known.has(folder))
      known.set(folder, /"(?:main|exports|bin)"\s*:/.test(String(readBytes(resolve(root, folder, 'package.json')))));
    return !!known.get(folder);
  };
}

/** `lacking` are files that the coverage lacks, and `sources` the files that may import them. */
export function misnamedSources(lacking: readonly string[], sources: readonly string[], options: RunOptions): string[] {
  const { root } = options.scope;
  const textOf = (path: string): string => readBytes(resolve(root, path))?.toString() ?? '';
  const hasTestName = testByNameAlone(options.scope);
  const leftOut = [...new Set(lacking)].filter(hasTestName);
  const found = leftOut
    .filter(packageTest(root))
    .filter((path) => !holdsOnlyTests(path, textOf(path)) && !TEST_IN_PACKAGE.test(path));
  const suspects = new Set(leftOut.filter((path) => !found.includes(path)));
  const outsideFolders = leftOut.filter((path) => !IN_TEST_FOLDER.test(path));
  // What is found is a source too, and may import the next.
  const importers = [...sources];
  for (const importer of importers) {
    if (suspects.size === 0) break;
    const text = textOf(importer);
    // There may be thousands in folders of tests, and few sources that speak of such a folder.
    const mayReachFolder = /\btests?["'`/]/.test(text) || found.includes(importer);
    const mentioned = (mayReachFolder ? leftOut : outsideFolders).filter(
      (path) => suspects.has(path) && text.includes(posix.basename(stemOf(path))),
    );
    const specifiers = mentioned.length > 0 ? importsOf(importer, text) : [];
    for (const path of mentioned) {
      if (!specifiers.some((specifier) => leadsTo(path, specifier, importer, root))) continue;
      suspects.delete(path);
      if (holdsOnlyTests(path, textOf(path))) continue;
      found.push(path);
      importers.push(path);
    }
  }
  const hasCode = wouldBeAdded({ ...options, scope: { root, include: [], exclude: [], defaultExcludes: false } });
  return found.filter(hasCode).sort();
}

/** Returns a test of whether a path is left out by a default rule, and would not be under another name. */
function testByNameAlone(scope: Scope): (path: string) => boolean {
  const globOf = (pattern: Pattern): string => (typeof pattern === 'string' ? '' : pattern.glob);
  const peerDefaults = new Set(peerPatterns([], PEER_EXCLUDES).exclude?.map(globOf));
  const isWanted = selector({ ...scope, exclude: scope.exclude.filter((each) => !peerDefaults.has(globOf(each))) });
  const isMeasured = scopeSelector(scope);
  const isInScope = scopeSelector({ ...scope, include: [], exclude: [], defaultExcludes: true });
  return (path) =>
    isSourcePath(path) &&
    isTestOrToolFile(path) &&
    isWanted(path) &&
    !isMeasured(resolve(scope.root, path)) &&
    isInScope(
      resolve(
        scope.root,
        posix.dirname(path).replace(/(?<=\/)tests?(?=\/|$)/g, 'other'),
        `other${posix.extname(path)}`,
      ),
    );
}

function importsOf(path: string, source: string): string[] {
  const script = scriptOf(path, source);
  let [code, end] = ['', 0];
  try {
    for (const comment of parse(script.text, script.path).comments) {
      code += script.text.slice(end, comment.start);
      end = comment.end;
    }
  } catch {
    // Its comments are then searched too.
  }
  code += script.text.slice(end);
  return Array.from(code.replace(TYPE_IMPORT, '').matchAll(IMPORT), ([, specifier]) => specifier);
}

function leadsTo(path: string, specifier: string, importer: string, root: string): boolean {
  const stem = stemOf(path);
  if (specifier.startsWith('.')) return stemOf(posix.join(posix.dirname(importer), specifier)) === stem;
  // An alias, such as `@/ab-test` or `#ab-test`, is taken at its last word, unless it leads to an installed package.
  if (stemOf(specifier).split(/[/#]/).at(-1) !== posix.basename(stem)) return false;
  try {
    return !relativeToRoot(root, createRequire(resolve(root, importer)).resolve(specifier)).includes('node_modules/');
  } catch {
    return true;
  }
}
