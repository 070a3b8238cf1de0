// Small, seeded changes to a project's sources.
import babel from '@babel/core';

const SWAPS = [
  ['+', '-'],
  ['*', '/'],
  ['<', '>='],
  ['>', '<='],
  ['===', '!=='],
  ['==', '!='],
  ['&&', '||'],
];
const OTHER_OPERATOR = Object.fromEntries([...SWAPS, ...SWAPS.map((pair) => pair.toReversed())]);
const REMOVABLE = /^(?:Expression|Return|Throw|Break|Continue|If)Statement$/;

/** Each is `[kind, node, replacement]`. */
function* changesAt({ node, parent, key }, text) {
  const source = ({ start, end }) => text.slice(start, end);
  const operator = /^(?:Binary|Logical)Expression$/.test(node.type) && OTHER_OPERATOR[node.operator];
  if (operator) yield ['operator', node, `((${source(node.left)}) ${operator} (${source(node.right)}))`];
  if (node.type === 'NumericLiteral') yield ['constant', node, String(node.value + 1)];
  if (node.type === 'BooleanLiteral') yield ['constant', node, String(!node.value)];
  if (node.type === 'RegExpLiteral') yield ['constant', node, '/^changed$/'];
  if (node.type === 'StringLiteral' && parent.source !== node) yield ['constant', node, "'changed'"];
  if (key === 'test' && parent.type !== 'SwitchCase') yield ['condition', node, `!(${source(node)})`];
  if (REMOVABLE.test(node.type)) yield ['removal', node, ';'];
  if (node.type === 'ExportAllDeclaration' || (node.type === 'VariableDeclaration' && parent.type === 'Program'))
    yield ['removal', node, ';'];
}

function mutationsOf(path, text) {
  const parserOpts = { plugins: path.endsWith('.ts') ? ['typescript'] : [] };
  const found = [];
  babel.traverse(babel.parseSync(text, { configFile: false, babelrc: false, parserOpts }), {
    enter(at) {
      if (at.isTSType()) return at.skip();
      for (const [kind, { start, end, loc }, replacement] of changesAt(at, text)) {
        const mutated = text.slice(0, start) + replacement + text.slice(end);
        found.push({ path, line: loc.start.line, kind, inside: !!at.getFunctionParent(), text: mutated });
      }
    },
  });
  return found;
}

/** `sources` maps paths to texts. No mutation comes twice, and one in `every` is outside any function, while those last. */
export function chooseMutations(sources, count, seed, every = 4) {
  const all = Object.entries(sources).flatMap(([path, text]) => mutationsOf(path, text));
  const [inside, outside] = [true, false].map((wanted) => all.filter((each) => each.inside === wanted));
  let state = seed;
  return Array.from({ length: Math.min(count, inside.length) }, (_, i) => {
    const pool = i % every === every - 1 && outside.length > 0 ? outside : inside;
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return pool.splice(Math.floor((state / 2 ** 32) * pool.length), 1)[0];
  });
}
