/** A runner's own coverage puts istanbul's counters into compiled code. They stand for nothing in the original. */
import type { Node, Program } from 'oxc-parser';
import { walk } from '../instrument/syntax/parse.ts';

const NAME = /^cov_[a-z\d]+$/;

/** `cov_x().s[1]++`, and the function behind it. */
function isCounter(node: Node): boolean {
  switch (node.type) {
    case 'ExpressionStatement':
      return isCounter(node.expression);
    case 'UpdateExpression':
      return isCounter(node.argument);
    case 'MemberExpression':
      return isCounter(node.object);
    case 'CallExpression':
      return node.callee.type === 'Identifier' && NAME.test(node.callee.name);
    case 'FunctionDeclaration':
      return NAME.test(node.id?.name ?? '');
    default:
      return false;
  }
}

/** Takes them out of the tree. All other nodes keep their places, so `(cov_x().b[0][1]++, a)` is a sequence of one. */
export function dropCounters(program: Program): void {
  const kept = <Part extends Node>(parts: Part[]): Part[] => parts.filter((part) => !isCounter(part));
  walk(program, ({ node }) => {
    if (node.type === 'SequenceExpression' && !node.expressions.every(isCounter))
      node.expressions = kept(node.expressions);
    else if (node.type === 'SwitchCase') node.consequent = kept(node.consequent);
    else if (node.type === 'Program' || node.type === 'BlockStatement' || node.type === 'StaticBlock')
      node.body = kept(node.body);
    return true;
  });
}
