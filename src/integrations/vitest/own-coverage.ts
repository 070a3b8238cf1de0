/** Keeps dascov's counters out of Vitest's own coverage, with the hint that both of its providers honour. */
import type { Node } from 'oxc-parser';
import { editsOf, mappingsOfEdits } from '../../instrument/maps/edits.ts';
import { Insertions } from '../../instrument/maps/insertions.ts';
import { parse, walk } from '../../instrument/syntax/parse.ts';
import type { V8Provider } from './shapes.ts';

const HINT = '/* istanbul ignore next -- @preserve */';
const NAME = /^(?:cov)?\$d[cr][\w$]{10}/;

function isNamedForCounters(node: Node | null | undefined): boolean {
  return (node?.type === 'Identifier' || node?.type === 'PrivateIdentifier') && NAME.test(node.name);
}

function isCounter(node: Node | null | undefined): boolean {
  if (node?.type === 'UnaryExpression') return isCounter(node.argument);
  return node?.type === 'CallExpression' && isNamedForCounters(node.callee);
}

/** Whether a node is all dascov's, and of a kind that a provider counts. */
function isInserted(node: Node): boolean {
  if (node.type === 'ExpressionStatement') return isCounter(node.expression);
  if (node.type === 'VariableDeclarator') return isNamedForCounters(node.id) || isCounter(node.init);
  if (node.type === 'FunctionDeclaration') return isNamedForCounters(node.id);
  return node.type === 'PropertyDefinition' && isCounter(node.value);
}

export function withCountersIgnored(code: string, id: string): { code: string; map: object } {
  const hints = new Insertions();
  walk(parse(code, 'compiled.js').program, ({ node }) => {
    if (!isInserted(node)) return true;
    hints.open(node.start, HINT);
    return false;
  });
  const hinted = hints.apply(code);
  const mappings = mappingsOfEdits(code, editsOf(code, hinted.insertions()));
  return { code: hinted.code, map: { version: 3, sources: [id], names: [], mappings } };
}

/** What stands before a function that is counted as a value: `(c(0), () => {})` or `(c(0), { ["f"]: () => {} }["f"])`. */
const COUNTER_BEFORE = /(?:cov)?\$d[cr][\w$]{10}_?\([\de]+\),\s*(?:\{\s*[^{}]*:\s*)?$/;
const adjusted = new WeakSet<V8Provider>();

/** The v8 provider gives a node the count at its first character, so a function's range must take in its counter. */
export function adjustV8Provider(provider: V8Provider): void {
  const { remapCoverage } = provider;
  if (typeof remapCoverage !== 'function' || adjusted.has(provider)) return;
  adjusted.add(provider);
  provider.remapCoverage = (...values) => {
    const [, wrapperLength, { code }, functions] = values;
    for (const { ranges } of Array.isArray(functions) ? functions : []) {
      const start = ranges[0].startOffset - wrapperLength;
      if (start > 0)
        ranges[0].startOffset -= COUNTER_BEFORE.exec(code.slice(Math.max(start - 200, 0), start))?.[0].length ?? 0;
    }
    return remapCoverage.apply(provider, values);
  };
}
