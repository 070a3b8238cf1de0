/**
 * `--measure templates`. The expressions of a component's markup, each in its place and with all else blanked, make
 * a script: one list. It has a layout and is traced as any other, and each `v-if` or `{#if}` adds a branch.
 */
import type { Expression, Node, Program } from 'oxc-parser';
import type { Detail, Span } from '../coverage/model.ts';
import { type EngineChoice, instrument } from '../instrument/instrument.ts';
import type { Layout } from '../instrument/layout/layout.ts';
import { parse } from '../instrument/syntax/parse.ts';
import { Positions } from '../instrument/syntax/positions.ts';
import { type Evidence, isWithin, type Range } from './evidence.ts';
import type { GeneratedCode, Tree } from './generated.ts';
import { expressionsIn, type MarkupExpression } from './markup.ts';
import { isFunction, type Step } from './runs.ts';

export interface Template {
  script: { text: string; path: string; program?: Program };
  /** Of the expressions. */
  layout: Layout;
  expressions: Range[];
  tests: (Range & { span: Span })[];
}

const MAY_COUNT = /[?&|]|=>|\bfunction\b|[{(]/;
const PATH = 'template.ts';

/** What goes before and after it. A handler has braces where Vue gives it some. */
function frameOf({ role }: MarkupExpression, code: string): [string, string] {
  if (role === 'handler') return code.includes(';') ? ['_=>{', '}'] : ['_=>(', ')'];
  return role === 'test' ? ['!(', ')'] : ['', ''];
}

function parses(code: string): boolean {
  try {
    return !!parse(code, PATH, 'module');
  } catch {
    return false;
  }
}

/** Throws a ParseError where the markup cannot be read. */
export function templateOf(file: string, source: string, engine: EngineChoice): Template & { warnings: string[] } {
  const positions = new Positions(source);
  const [expressions, tests, warnings]: [Template['expressions'], Template['tests'], string[]] = [[], [], []];
  let text = '';
  for (const expression of expressionsIn(file, source)) {
    const { start, end, role } = expression;
    const code = source.slice(start, end);
    if (role === 'value' && !MAY_COUNT.test(code)) continue;
    const [before, after] = frameOf(expression, code);
    const opening = (text ? ',' : '[') + before;
    const gap = source.slice(text.length, start).replace(/./g, ' ');
    const at = gap.lastIndexOf(' '.repeat(opening.length));
    const closing = after && /^\s*\S/.exec(source.slice(end, end + 1000))?.[0].replace(/\S/, after);
    if (at < 0 || closing === undefined || !parses(`[${before}${code}${closing}]`)) {
      if (role !== 'value' || /[?&|]|=>/.test(code))
        warnings.push(`${positions.line(start)}: an expression of the markup cannot be read, and is not counted`);
      continue;
    }
    text += gap.slice(0, at) + opening + gap.slice(at + opening.length) + code + closing;
    expressions.push({ start, end });
    if (role === 'test') tests.push({ start, end, span: positions.span(start, end) });
  }
  text += text && ']';
  const { layout, program } = instrument(text, { path: PATH, kind: 'module', engine, isForLayout: true });
  // The first statement is the list.
  const own = layout
    ? { ...layout, statements: layout.statements.slice(1) }
    : { slots: 0, statements: [], functions: [], branches: [] };
  return { script: { text, path: PATH, program }, layout: own, expressions, tests, warnings };
}

/** The nearest fork or function around a step, and which of its parts holds the step. */
function forkAround(step: Step): { fork: Step; kind: string; arms: (Node | null)[] } | undefined {
  for (let part = step, fork = step.parent; fork; part = fork, fork = fork.parent) {
    const { node } = fork;
    if (isFunction(node)) return { fork, kind: 'function', arms: [node.body] };
    if (node.type === 'LogicalExpression')
      return { fork, kind: node.operator + (part.node === node.left), arms: [node.left, node.right] };
    if (node.type !== 'ConditionalExpression') continue;
    const arms = [node.consequent, node.alternate];
    return { fork, kind: `?${arms.indexOf(part.node as Expression)}`, arms };
  }
  return undefined;
}

/** Vue maps the names of an expression and nothing else. From each name up, both trees have the same forks. */
export function pairFromNames(original: Tree, generated: GeneratedCode, evidence: Evidence): void {
  for (const [made, origin] of evidence.mapped()) {
    const written = original.startingAt(origin).find(({ node }) => node.type === 'Identifier');
    const name = written?.node.type === 'Identifier' && written.node.name;
    const isName = /^(?:Identifier|MemberExpression)$/.test(made.node.type) && made.node.end - made.node.start < 200;
    if (!written || !isName || generated.text.slice(made.node.start, made.node.end).split('.').at(-1) !== name)
      continue;
    let [ours, theirs] = [forkAround(written), forkAround(made)];
    for (
      ;
      ours && theirs && ours.kind === theirs.kind;
      [ours, theirs] = [forkAround(ours.fork), forkAround(theirs.fork)]
    ) {
      for (const [at, arm] of ours.arms.entries()) {
        const other = theirs.arms[at];
        const step = arm && original.stepOf(arm);
        if (step && other) step.run.count ??= generated.stepOf(other)?.run.count;
      }
    }
  }
}

/** Svelte keeps a test that calls a function in a variable: `var d = $.derived(() => TEST); … if ($.get(d))`. */
function derivedTests({ steps, text }: GeneratedCode): (test: Node) => Node {
  const values = new Map<string, Node>();
  for (const { node } of steps) {
    if (node.type !== 'VariableDeclarator' || node.id.type !== 'Identifier' || !node.init) continue;
    if (/^d(?:_\d+)?$/.test(node.id.name) && text.startsWith('$.derived', node.init.start))
      values.set(node.id.name, node.init);
  }
  return (test) => values.get(/^\$\.get\((\w+)\)$/.exec(text.slice(test.start, test.end))?.[1] ?? '') ?? test;
}

/** How often each test went either way, where the compiled code has a fork on it. */
export function waysOfTests(
  { tests }: Template,
  generated: GeneratedCode,
  evidence: Evidence,
): (number[] | undefined)[] {
  const ways: (number[] | undefined)[] = tests.map(() => undefined);
  const testOf = derivedTests(generated);
  for (const { node } of tests.length > 0 ? generated.steps : []) {
    if (node.type !== 'IfStatement' && node.type !== 'ConditionalExpression') continue;
    const origins = evidence.ends(testOf(node.test));
    const at = tests.findIndex((test) => origins.length > 0 && origins.every((origin) => isWithin(origin, test)));
    // A fork inside the test itself has a part of it in an arm.
    if (at < 0 || evidence.ends(node.consequent).some((origin) => isWithin(origin, tests[at]))) continue;
    const arms =
      generated.ways.get(node) ??
      [node.consequent, node.alternate].map((arm) => (arm && generated.stepOf(arm)?.run.count) || 0);
    ways[at] = arms.map((count, arm) => count + (ways[at]?.[arm] ?? 0));
  }
  return ways;
}

/** The script's counts and the markup's as one file's. The script's blocks keep their numbers. */
export function withTemplate(
  script: Detail,
  markup: Detail,
  { tests }: Template,
  ways: (number[] | undefined)[] = [],
): Detail {
  const forks = tests.map(({ span }, at) => ({
    kind: 'if',
    span,
    arms: [span, null].map((own, arm) => ({ span: own, count: ways[at]?.[arm] ?? 0 })),
  }));
  const first = (script.branches.at(-1)?.block ?? -1) + 1;
  const added = [...forks, ...markup.branches].sort((a, b) => a.span[0] - b.span[0] || a.span[1] - b.span[1]);
  return {
    statements: [...script.statements, ...markup.statements],
    functions: [...script.functions, ...markup.functions],
    branches: [...script.branches, ...added.map((branch, at) => ({ ...branch, block: first + at }))],
    decisions: script.decisions && [...script.decisions, ...(markup.decisions ?? [])],
  };
}
