/** Finds the expressions in the markup of a component, with the parser of the project's own Vue or Svelte. */
import { createRequire } from 'node:module';
import { ParseError } from '../instrument/layout/layout.ts';

export interface MarkupExpression {
  start: number;
  end: number;
  /** A `test` chooses a part of the markup. A `handler` is the body of a function that Vue writes around it. */
  role: 'value' | 'test' | 'handler';
}

interface VueNode {
  name?: string;
  exp?: VueNode;
  content?: VueNode | string;
  props?: VueNode[];
  children?: VueNode[];
  forParseResult?: { source: VueNode };
  loc: { start: { offset: number }; end: { offset: number } };
}

interface VueCompiler {
  parse(source: string, options: object): { descriptor: { template?: { ast?: VueNode; lang?: string; src?: string } } };
}

const NAME_OR_FUNCTION =
  /^(?:[\w$]+(?:\??\.[\w$]+|\[[^\]]*\])*!?$|(?:async\s*)?(?:function\b|(?:\([^)]*\)|[\w$]+)\s*(?::[^=]+)?=>))/;

function inVue(compiler: VueCompiler, source: string): MarkupExpression[] {
  // An option of its own keeps the tree apart from the one that Vue's plugin changes as it compiles.
  const { template } = compiler.parse(source, { filename: 'dascov.vue', sourceMap: false }).descriptor;
  if (template?.src || (template?.lang ?? 'html') !== 'html') throw new Error('it is not HTML in the file itself');
  const found: MarkupExpression[] = [];
  const add = ({ loc: { start, end } }: VueNode, role: MarkupExpression['role']): unknown =>
    found.push({ start: start.offset, end: end.offset, role });
  const visit = (node: VueNode): void => {
    if (typeof node.content === 'object') add(node.content, 'value');
    for (const { name, exp, forParseResult } of node.props ?? []) {
      if (!exp || name === 'slot' || name === 'model') continue;
      const isInline = name === 'on' && !NAME_OR_FUNCTION.test(String(exp.content).trim());
      add(forParseResult?.source ?? exp, name === 'if' || name === 'else-if' ? 'test' : isInline ? 'handler' : 'value');
    }
    node.children?.forEach(visit);
  };
  if (template?.ast) visit(template.ast);
  return found;
}

type SvelteNode = Record<string, unknown> & { type?: string; start: number; end: number };

function inSvelte(
  compiler: { parse(source: string, options: object): SvelteNode },
  source: string,
): MarkupExpression[] {
  // A script or a style may be in a language that needs a preprocessor.
  const markup = source.replace(/(?<=<(script|style)\b(?:"[^"]*"|'[^']*'|[^"'>])*>)[\s\S]*?(?=<\/\1\s*>)/g, (code) =>
    code.replace(/./g, ' '),
  );
  const tree = compiler.parse(markup, { modern: true });
  const found: MarkupExpression[] = [];
  const visit = (value: unknown, holder?: SvelteNode): void => {
    if (!value || typeof value !== 'object') return;
    const node = value as SvelteNode;
    // Svelte 4 calls a block's test its expression.
    const isTest = holder?.type === 'IfBlock' && (holder.test ?? holder.expression) === node;
    if (isTest || /Expression$|^TemplateLiteral$/.test(node.type ?? ''))
      found.push({ start: node.start, end: node.end, role: isTest ? 'test' : 'value' });
    else
      for (const [key, child] of Object.entries(node)) if (!/^(?:metadata|parent|loc)$/.test(key)) visit(child, node);
  };
  visit(tree.fragment ?? tree.html);
  return found;
}

/** In their order. Throws a ParseError where the markup cannot be read. */
export function expressionsIn(file: string, source: string): MarkupExpression[] {
  try {
    const require = createRequire(file);
    const found = file.endsWith('.vue')
      ? inVue(require('vue/compiler-sfc'), source)
      : inSvelte(require('svelte/compiler'), source);
    return found.sort((a, b) => a.start - b.start);
  } catch (error) {
    throw new ParseError(String((error as Error).message).split('\n')[0], 1);
  }
}
