/** Keeps dascov's counters out of Vitest's own coverage, with the hint that both of its providers honour. */
import type { Node } from 'oxc-parser';
import { editsOf, mappingsOfEdits } from '../../instrument/edits.ts';
import { Insertions } from '../../instrument/insertions.ts';
import { parse, walk } from '../../instrument/parse.ts';
import type { Transformed } from './shapes.ts';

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

export function withCountersIgnored(code: string, id: string): Transformed {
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
