/** Turns TypeScript and JSX into JavaScript that this Node.js runs, each line where it was. */
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { TsConfigJson } from 'get-tsconfig';
import type { JsxOptions } from 'oxc-transform';
import { type ModuleKind, ParseError } from '../layout/layout.ts';
import { oxcAddon } from '../syntax/addons.ts';
import { languageOf } from '../syntax/parse.ts';
import { type Exports, moduleShape } from './module-shape.ts';
import { type ProjectCompiler, withProjectCompiler } from './project-compiler.ts';
import { realign } from './realign.ts';

export type CompilerOptions = TsConfigJson.CompilerOptions;

export interface TranspileOptions {
  path: string;
  /** What the file must become. Where that is open, its syntax decides. */
  kind?: ModuleKind;
  /** Become CommonJS if that can work at all, as this Node.js cannot `require` the file otherwise. */
  required?: boolean;
  compilerOptions: CompilerOptions;
  /** Such as `20.19.0`. */
  nodeVersion: string;
  edits?: Edit[];
  /** The project's own compiler, for a file whose code depends on types. */
  tsc?: ProjectCompiler;
  /** Stands for whatever else the result depends on. */
  inputs?: string[];
}

/** A piece of a file's text, and what takes its place. */
export type Edit = [before: string, after: string];

export function withEdits(source: string, edits: Edit[] = []): string {
  return edits.reduce((text, [before, after]) => text.replace(before, () => after), source);
}

export interface Transpiled {
  code: string;
  kind: ModuleKind;
  /** Of CommonJS, whose exports Node.js cannot find in TypeScript. */
  commonJsExports?: Exports;
}

const require = createRequire(import.meta.url);
let transformer: typeof import('oxc-transform') | undefined;

/** Throws a ParseError for what is not a program. */
export function transpile(written: string, options: TranspileOptions): Transpiled {
  let source = withEdits(written, options.edits);
  const { hasModuleSyntax, needs, exports, namespacesAsRequires } = moduleShape(source, options.path);
  // In a package without a type, tsc makes CommonJS under these settings.
  const writtenForCommonJs = /^(?:commonjs|node)/i.test(options.compilerOptions.module ?? '');
  const bySyntax = needs ?? (hasModuleSyntax && !writtenForCommonJs ? 'module' : 'commonjs');
  const kind = options.required && needs !== 'module' ? 'commonjs' : (options.kind ?? bySyntax);
  const converts = kind === 'commonjs' && hasModuleSyntax;
  const commonJsExports = kind === 'commonjs' ? exports : undefined;
  const typed = options.tsc && withProjectCompiler(source, options.path, kind, options.tsc);
  if (typed) return { code: typed, kind, commonJsExports };
  // Without interop, `import * as run` is the module itself, which may be a function.
  const { esModuleInterop, module = '' } = options.compilerOptions;
  if (converts && !(esModuleInterop ?? !/^commonjs$/i.test(module))) source = withEdits(source, namespacesAsRequires);
  const stripped = withOxc(source, options, kind, hasModuleSyntax);
  if (stripped && !stripped.hasDecorators && !converts) return { code: stripped.code, kind, commonJsExports };
  const code = withEsbuild(stripped?.code ?? source, stripped ? 'js' : languageOf(options.path), options, converts);
  return { code, kind, commonJsExports };
}

function definesFields({ useDefineForClassFields, target }: CompilerOptions): boolean {
  return useDefineForClassFields ?? !/^es(?:[356]|201\d|202[01])$/i.test(target ?? '');
}

function jsxOptions(
  source: string,
  { jsx, jsxFactory, jsxFragmentFactory, jsxImportSource }: CompilerOptions,
): JsxOptions {
  const classic =
    jsx === 'react' || (!jsx?.startsWith('react-jsx') && !!(jsxFactory ?? /\bReact\b|@jsx\s/.test(source)));
  return classic
    ? { runtime: 'classic', pragma: jsxFactory, pragmaFrag: jsxFragmentFactory }
    : { runtime: 'automatic', importSource: jsxImportSource, development: jsx === 'react-jsxdev' };
}

/** Returns nothing for what oxc does not support, such as `export let` in a namespace. */
function withOxc(
  source: string,
  { path, compilerOptions, nodeVersion }: TranspileOptions,
  kind: ModuleKind,
  hasModuleSyntax: boolean,
): ReturnType<typeof realign> | undefined {
  transformer ??= oxcAddon<typeof import('oxc-transform')>('transform');
  const { transformSync } = transformer;
  const assignsFields = !definesFields(compilerOptions);
  const { code, map, errors } = transformSync(path, source, {
    lang: languageOf(path),
    sourceType: kind === 'module' || hasModuleSyntax ? 'module' : 'commonjs',
    sourcemap: true,
    target: `node${nodeVersion}`,
    jsx: jsxOptions(source, compilerOptions),
    assumptions: { setPublicClassFields: assignsFields },
    decorator: {
      legacy: compilerOptions.experimentalDecorators,
      emitDecoratorMetadata: compilerOptions.experimentalDecorators && compilerOptions.emitDecoratorMetadata,
    },
    typescript: {
      jsxPragma: compilerOptions.jsxFactory,
      jsxPragmaFrag: compilerOptions.jsxFragmentFactory,
      onlyRemoveTypeImports: compilerOptions.verbatimModuleSyntax,
      removeClassFieldsWithoutInitializer: assignsFields,
    },
  });
  if (errors.length > 0 || !map) return undefined;
  const aligned = realign(code, map.mappings);
  // The helpers for decorators and `using` come with dascov, not with the project.
  const withHelpers = aligned.code.replace(/"@oxc-project\/runtime\/helpers\/(\w+)"/g, (_, helper) => {
    const file = require.resolve(`#packages/@oxc-project/runtime/src/helpers/${helper}.js`);
    return JSON.stringify(kind === 'module' ? pathToFileURL(file).href : file);
  });
  return { ...aligned, code: withHelpers };
}

/** esbuild does what oxc leaves undone: standard decorators, and `import` and `export` as CommonJS. */
function withEsbuild(
  source: string,
  loader: 'js' | 'jsx' | 'ts' | 'tsx',
  { compilerOptions, nodeVersion }: TranspileOptions,
  toCommonJs: boolean,
): string {
  const { transformSync } = loadEsbuild();
  try {
    const { code, map } = transformSync(source, {
      loader,
      format: toCommonJs ? 'cjs' : undefined,
      target: `node${nodeVersion}`,
      sourcemap: 'external',
      sourcesContent: false,
      charset: 'utf8',
      logLevel: 'silent',
      banner: toCommonJs ? '"use strict";' : undefined,
      tsconfigRaw: JSON.stringify({ compilerOptions }),
    });
    return realign(code, JSON.parse(map).mappings).code;
  } catch (error) {
    const first = (error as import('esbuild').TransformFailure).errors?.[0];
    throw first ? new ParseError(first.text, first.location?.line ?? 1) : error;
  }
}

/**
 * esbuild serves its synchronous calls from a worker thread, or else starts a process for each. The thread is
 * many times faster, but the program's own preloads would run in it again.
 */
function loadEsbuild(): typeof import('esbuild') {
  const preloads =
    process.env.NODE_OPTIONS?.match(/(?:^|\s)(?:-r|--require|--import|--(?:experimental-)?loader)\b/g) ?? [];
  if (preloads.length <= 1) return require('esbuild');
  const { env } = process;
  process.env = { ...env, ESBUILD_WORKER_THREADS: '0' };
  try {
    return require('esbuild');
  } finally {
    process.env = env;
  }
}
