/** Two things that Bun does not tell a plugin, and that the code which is loaded must therefore say. */
import type { Node } from 'oxc-parser';
import { RUNTIME } from '../../instrument/counters.ts';
import { Insertions } from '../../instrument/maps/insertions.ts';
import { parse, walk } from '../../instrument/syntax/parse.ts';
import { withOriginalBuiltIns } from '../../runtime/original-built-ins.ts';

/** A query that keeps dascov's plugin off a source which is imported as data. */
export const AS_IT_IS = 'dascov-as-it-is';

const AS_DATA = /\btype["']?\s*:\s*["'`](?:text|file|bytes)["'`]/;
const NAMES_PLUGIN = /\bBun\s*\.\s*plugin\b|["']bun["']/;

function mayNeedRewrites(code: string): boolean {
  return (code.includes('plugin') && NAMES_PLUGIN.test(code)) || (code.includes('with') && AS_DATA.test(code));
}

export function withBunRewrites(file: string, code: string): string {
  if (!mayNeedRewrites(code)) return code;
  const insertions = new Insertions();
  const textOf = ({ start, end }: Node): string => code.slice(start, end);
  const names = new Set([
    'plugin',
    ...Array.from(code.matchAll(/\bplugin(?:\s+as\s|\s*:)\s*([\w$]+)/g), ([, name]) => name),
  ]);
  const isPlugin = (callee: Node): boolean =>
    callee.type === 'Identifier'
      ? names.has(callee.name)
      : /(?:\bbun|["']bun["']\)+)\s*\.\s*plugin$/i.test(textOf(callee));
  const visit = (node: Node): void => {
    // `Bun.plugin` cannot be replaced, so each call of it is.
    if (node.type === 'CallExpression' && isPlugin(node.callee)) {
      insertions.open(node.callee.start, `${RUNTIME}.hook("Bun")(`);
      insertions.close(node.callee.end, ')');
    } else if (node.type === 'ImportExpression' && node.options && AS_DATA.test(textOf(node.options))) {
      insertions.open(node.source.start, `\`\${`);
      insertions.close(node.source.end, `}\`.replace(/\\.[cm]?[jt]sx?$/,"$&?${AS_IT_IS}")`);
    } else if ('attributes' in node && 'source' in node && node.source && AS_DATA.test(textOf(node))) {
      const { value, end } = node.source;
      if (/\.[cm]?[jt]sx?$|\/[^./]+$/.test(value)) insertions.open(end - 1, `?${AS_IT_IS}`);
    }
  };
  try {
    walk(withOriginalBuiltIns(() => parse(code, file)).program, ({ node }) => {
      visit(node);
      return true;
    });
    return insertions.apply(code).code;
  } catch {
    // Bun reports the error.
    return code;
  }
}
