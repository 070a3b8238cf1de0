/** The reference engine, and the fallback for syntax that only Babel parses. It prints the program anew. */
import { createRequire } from 'node:module';
import type * as Babel from '@babel/core';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import { increment, prologue } from './counters.ts';
import { type Ancestry, functionName } from './layout/function-names.ts';
import { Hints } from './layout/hints.ts';
import { type Engine, type EngineInput, type Layout, ParseError, type Span } from './layout/layout.ts';
import { type Comment, languageOf } from './syntax/parse.ts';
import { compareStarts, Positions } from './syntax/positions.ts';

type ParserPlugins = NonNullable<Babel.ParserOptions['plugins']>;
type Program = Babel.NodePath<Babel.types.Program>;

const PROPOSALS: ParserPlugins = [
  'decorators',
  'decoratorAutoAccessors',
  'deferredImportEvaluation',
  'destructuringPrivate',
  'doExpressions',
  'explicitResourceManagement',
  'exportDefaultFrom',
  'functionBind',
  'functionSent',
  'sourcePhaseImports',
  'throwExpressions',
  'deprecatedImportAssert',
  ['optionalChainingAssign', { version: '2023-07' }],
  ['pipelineOperator', { proposal: 'hack', topicToken: '%' }],
];

const ISTANBUL_COUNTER = /\(\)\.([sfb])\[(\d+)\](?:\[(\d+)\])?\+\+/.source;

function parserPlugins(path: string): ParserPlugins {
  const language = languageOf(path);
  if (language === 'js' || language === 'jsx') return [...PROPOSALS, 'jsx', 'flow'];
  // Only the legacy grammar has TypeScript's parameter decorators.
  return ['decorators-legacy', ...PROPOSALS.slice(1), 'typescript', ...(language === 'tsx' ? (['jsx'] as const) : [])];
}

function parseWithBabel(babel: typeof Babel, { source, path, kind }: EngineInput): Babel.ParseResult {
  try {
    const sourceType = kind === 'module' ? 'module' : 'unambiguous';
    const leniently = {
      allowReturnOutsideFunction: true,
      allowNewTargetOutsideFunction: true,
      allowUndeclaredExports: true,
    };
    const parserOpts = { ...leniently, sourceType, plugins: parserPlugins(path) } as const;
    return babel.parseSync(source, {
      configFile: false,
      babelrc: false,
      highlightCode: false,
      parserOpts,
    }) as Babel.ParseResult;
  } catch (error) {
    const { loc, message } = error as { loc?: { line: number }; message: string };
    throw loc ? new ParseError(message.split('\n')[0].replace(/^unknown( file)?: /, ''), loc.line) : error;
  }
}

export const istanbulEngine: Engine = (input) => {
  const require = createRequire(import.meta.url);
  const babel: typeof Babel = require('@babel/core');
  const { programVisitor }: typeof import('istanbul-lib-instrument') = require('istanbul-lib-instrument');
  const { source, counters } = input;
  const ast = parseWithBabel(babel, input);
  const comments = ast.comments ?? [];
  const hints = new Hints(
    source,
    input.hints ? (comments as Comment[]) : [],
    new Positions(source),
    input.ignoresTests,
  );
  const exports = ast.program.body.some(({ type }) => type.startsWith('Export'));
  if (hints.ignoresFile) return { code: source, exports, warnings: [] };
  for (const comment of comments) {
    comment.value = input.hints
      ? comment.value.replace(/^[\s*!]*(?:istanbul|(?:c8|v8|node:coverage)(?=\s+ignore\s+(?:if|else)\b))/, 'istanbul')
      : comment.value.replace(/^\s*istanbul/, '');
  }

  const names = new Map<string, string>();
  let variable = '';
  let data: FileCoverageData | undefined;
  const visitor = programVisitor(babel.types as never, counters, { ignoreClassMethods: input.ignoredMethods } as never);
  const plugin: Babel.PluginObj = {
    visitor: {
      Program: {
        enter(program) {
          prepare(program, hints, names);
          visitor.enter(program as never);
        },
        exit(program) {
          data = visitor.exit(program as never).fileCoverage as unknown as FileCoverageData;
          // istanbul puts a function and a call of it first. The call's place goes to the prologue.
          const [preamble] = program.node.body.splice(
            0,
            2,
            babel.types.expressionStatement(babel.types.identifier(counters)),
          );
          variable = (preamble as Babel.types.FunctionDeclaration).id?.name ?? '';
          program.stop();
        },
      },
    },
  };
  const options = { configFile: false, babelrc: false, cloneInputAst: false, compact: false, retainLines: true };
  const printed = babel.transformFromAstSync(ast, source, {
    ...options,
    plugins: [plugin],
    generatorOpts: { topicToken: '%' } as Babel.GeneratorOptions,
    inputSourceMap: false as never,
  });
  if (!data || typeof printed?.code !== 'string') throw new Error('istanbul-lib-instrument gave no result');

  const { layout, slots } = layoutOf(data, names);
  const early = ast.program.sourceType === 'module';
  const code = printed.code
    .replace(`${counters};`, () => prologue(counters, layout.slots, early))
    .replace(new RegExp(variable + ISTANBUL_COUNTER, 'g'), (_, kind, id, arm = '') =>
      increment(counters, slots.get(`${kind}${id},${arm}`) ?? 0, early),
    );
  return { code, layout: hints.cut(layout), exports, warnings: hints.warnings };
};

/** Names the functions, shows every node to the hints, and makes private methods look like any other. */
function prepare(program: Program, hints: Hints, names: Map<string, string>): void {
  const ancestry = (path: Babel.NodePath): Ancestry => ({
    node: path.node,
    get parent() {
      return path.parentPath ? ancestry(path.parentPath) : undefined;
    },
  });
  program.traverse({
    enter(path) {
      const { node, parent } = path;
      hints.see(
        { type: node.type, start: node.start ?? 0, end: node.end ?? 0 },
        parent.type === 'Program' ? -1 : (parent.start ?? 0),
      );
      if (!path.isFunction() || !node.loc || !path.node.body.loc) return;
      const { loc } = path.node.body;
      if (node.type === 'ClassPrivateMethod') Object.assign(node, { type: 'ClassMethod' });
      names.set(String(toSpan(loc)), functionName(ancestry(path), toSpan(node.loc)));
    },
  });
}

function toSpan({ start, end }: Range): Span {
  return [start.line, start.column, end.line, end.column];
}

function layoutOf(data: FileCoverageData, names: Map<string, string>): { layout: Layout; slots: Map<string, number> } {
  const slots = new Map<string, number>();
  const slotFor = (key: string): number => slots.set(key, slots.size).size - 1;
  const statements = Object.entries(data.statementMap).map(([id, range]) => ({
    span: toSpan(range),
    slot: slotFor(`s${id},`),
  }));
  const functions = Object.entries(data.fnMap).map(([id, { name, decl, loc }]) => ({
    name: names.get(String(toSpan(loc))) ?? name,
    declaration: toSpan(decl),
    body: toSpan(loc),
    slot: slotFor(`f${id},`),
  }));
  const branches = Object.entries(data.branchMap).map(([id, { type, loc, locations }]) => ({
    kind: type,
    span: toSpan(loc),
    block: Number(id),
    arms: locations.map((range, arm) => ({
      span: range.start.line === undefined ? null : toSpan(range),
      slot: slotFor(`b${id},${arm}`),
    })),
  }));
  statements.sort((a, b) => compareStarts(a.span, b.span));
  return { layout: { slots: slots.size, statements, functions, branches }, slots };
}
