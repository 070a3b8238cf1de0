/** Compiles a file with the project's own `typescript`, which alone knows the types that decorator metadata names. */
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import type { ModuleKind } from '../layout/layout.ts';
import { realign } from './realign.ts';

export interface ProjectCompiler {
  /** The path of the package's main file. */
  compiler: string;
  tsconfig: string;
}

type Options = Record<string, unknown>;
interface Host {
  getSourceFile(path: string, target: unknown): unknown;
}

/** The part of the compiler's API that is used. TypeScript 7 has none of it. */
interface Api {
  sys: { readFile(path: string): string | undefined };
  ModuleKind: Record<'CommonJS' | 'ESNext', number>;
  ModuleResolutionKind: Record<'Bundler' | 'NodeJs', number>;
  ScriptTarget: Record<'ES2015' | 'ES2022', number>;
  readConfigFile(path: string, read: Api['sys']['readFile']): { config?: unknown };
  parseJsonConfigFileContent(config: unknown, host: unknown, folder: string): { options: Options; fileNames: string[] };
  createCompilerHost(options: Options): Host;
  createSourceFile(path: string, text: string, target: unknown): unknown;
  createProgram?(
    roots: string[],
    options: Options,
    host: Host,
  ): { getSourceFile(path: string): unknown; emit(file: unknown, write: (path: string, text: string) => void): void };
}

/** Parsing the standard library is most of the work, and is the same for every file. */
const parsed = new Map<string, unknown>();

const ONE_PLAIN_FILE = {
  sourceMap: true,
  inlineSourceMap: false,
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  declaration: false,
  declarationMap: false,
  composite: false,
  incremental: false,
  outFile: undefined,
  rewriteRelativeImportExtensions: false,
};

/** Returns nothing where this compiler cannot do it. */
export function withProjectCompiler(
  source: string,
  path: string,
  kind: ModuleKind,
  { compiler, tsconfig }: ProjectCompiler,
): string | undefined {
  const ts: Api = createRequire(import.meta.url)(compiler);
  if (!ts.createProgram) return undefined;
  const { config } = ts.readConfigFile(tsconfig, ts.sys.readFile);
  const project = ts.parseJsonConfigFileContent(config, ts.sys, dirname(tsconfig));
  const options: Options = { ...project.options, ...ONE_PLAIN_FILE };
  // The kind of module is settled already. Under `node16` and later, interop and modern syntax are implied.
  if (Number(options.module) >= 100) {
    options.esModuleInterop ??= true;
    options.target ??= ts.ScriptTarget.ES2022;
  }
  options.target ??= ts.ScriptTarget.ES2015;
  options.module = kind === 'module' ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
  options.moduleResolution = ts.ModuleResolutionKind.Bundler ?? ts.ModuleResolutionKind.NodeJs;

  const host = ts.createCompilerHost(options);
  const read = host.getSourceFile;
  host.getSourceFile = (name, target) => {
    if (resolve(name) === path) return ts.createSourceFile(name, source, target);
    const key = `${tsconfig} ${name}`;
    if (!parsed.has(key)) parsed.set(key, read(name, target));
    return parsed.get(key);
  };
  const program = ts.createProgram(
    [path, ...project.fileNames.filter((name) => name.endsWith('.d.ts'))],
    options,
    host,
  );
  let code: string | undefined;
  let mappings = '';
  program.emit(program.getSourceFile(path), (name, text) => {
    if (name.endsWith('.map')) ({ mappings } = JSON.parse(text));
    // JSX that the tsconfig preserves would not run.
    else if (!name.endsWith('.jsx')) code = text;
  });
  return code && realign(code, mappings).code;
}
