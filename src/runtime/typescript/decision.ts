/** Which files dascov compiles itself, and how. docs/typescript.md states the rule. */

import { readBytes } from '../../basics/disk.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { isInProject } from '../../coverage/selection.ts';
import { languageOf } from '../../instrument/syntax/parse.ts';
import type { Edit, TranspileOptions } from '../../instrument/typescript/transpile.ts';
import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import { checksum } from '../cache/checked-file.ts';
import { declaredKind } from '../declared-kind.ts';
import { nativeTypeScript } from '../hooks/node-version.ts';
import type { RunSettings } from '../run-settings.ts';
import { spelledIn } from '../spelling.ts';
import { Graph } from './graph.ts';
import { nodeAccepts } from './native.ts';
import { hasOwnHooks } from './own-hooks.ts';
import { needsTranspiling, tsconfigFailure, tsconfigOf } from './project.ts';
import { hasRequireHook } from './require-hooks.ts';
import { resolveLikeRequire } from './resolution.ts';
import { withExportedTypesMarked, withoutUnreadNames } from './type-names.ts';

export function mayTranspile(file: string, settings: RunSettings): boolean {
  return (
    needsTranspiling(file) || (languageOf(file) !== 'js' && isInProject(settings.scope, spelledIn(settings, file)))
  );
}

/** A file is either compiled, or left to others after these edits. */
export type Treatment = { transpile: TranspileOptions; edits?: undefined } | { transpile?: undefined; edits: Edit[] };

export class TypeScriptFiles {
  /** The files that dascov has compiled on this thread. */
  readonly compiled = new Set<string>();
  private readonly native = new Set<string>();
  private readonly settings: RunSettings;
  private readonly graph: Graph;

  constructor(settings: RunSettings) {
    this.settings = settings;
    this.graph = new Graph(settings.cache);
  }

  /** `required` is defined for a file that came through the CommonJS loader. */
  treat(file: string, source: string, required: boolean | undefined): Treatment {
    this.graph.linksOf(file, source);
    // A program that tries `require` before `import`, as mocha does, needs that to fail to reach its own loader.
    const isForOwnHooks = required !== undefined && this.compiled.size === 0 && hasOwnHooks();
    if (isForOwnHooks && declaredKind(file) === 'module') return { edits: [] };
    if (required === undefined && this.isForRequireHook(file)) return { edits: [] };
    if (this.runsNatively(file)) return { edits: withoutUnreadNames(this.graph, file) };
    this.compiled.add(file);
    return { transpile: this.options(file, source, required) };
  }

  /** A program that tries `import` before `require`, as mocha 10 does, needs that to fail to reach its own hook. */
  isForRequireHook(file: string): boolean {
    return this.compiled.size === 0 && hasRequireHook(file) && declaredKind(file) !== 'module';
  }

  /** A file and all that it imports go the same way, as the two ways differ in more than syntax. */
  runsNatively(file: string): boolean {
    if (this.native.has(file)) return true;
    if (!nativeTypeScript() || this.compiled.size > 0 || !needsTranspiling(file)) return false;
    const reached = this.graph.reach(file, ({ how }) => how === 'static' || how === 'require');
    const files = [...reached].filter((each) => needsTranspiling(each) && !this.native.has(each));
    if (!files.every((each) => nodeAccepts(this.graph, each))) return false;
    for (const each of files) this.native.add(each);
    return true;
  }

  /** All of the result is part of the cache's key. */
  private options(file: string, source: string, required: boolean | undefined): TranspileOptions {
    const { folder, scope, preload } = this.settings;
    const tsconfig = tsconfigOf(file);
    const failure = tsconfigFailure(file);
    if (failure) {
      const text = `${relativeToRoot(scope.root, file)}: compiled without its tsconfig.json: ${failure}`;
      logProblem(folder, warning(text));
    }
    const compilerOptions = tsconfig?.config.compilerOptions ?? {};
    const { experimentalDecorators, emitDecoratorMetadata } = compilerOptions;
    const needsTypes = experimentalDecorators && emitDecoratorMetadata && /(?:^|[\s(,{;])(?<!\* +)@[\w$(]/.test(source);
    const compiler = needsTypes && resolveLikeRequire('typescript', file);
    return {
      path: file,
      kind: declaredKind(file),
      required,
      compilerOptions,
      nodeVersion: process.versions.node,
      edits: withExportedTypesMarked(this.graph, file),
      tsc: compiler && tsconfig ? { compiler, tsconfig: tsconfig.path } : undefined,
      // The code may name helpers by their path, and metadata depends on the files that declare the types.
      inputs: [
        preload,
        ...(compiler ? [this.digest(file), digestOf(resolveLikeRequire('typescript/package.json', file))] : []),
      ],
    };
  }

  private digest(file: string): string {
    return [...this.graph.reach(file, () => true)].map(digestOf).join();
  }
}

const digests = new Map<string, string>();

function digestOf(file = ''): string {
  const digest = digests.get(file) ?? checksum(readBytes(file) ?? Buffer.alloc(0)).toString(36);
  digests.set(file, digest);
  return digest;
}
