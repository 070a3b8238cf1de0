/** Quick guesses from a module's text, which err towards yes. */

const DYNAMIC_IMPORT = /(?<![\w$.])import\s*(?:\/\*[^\n]*?\*\/\s*)?\((?!\))/g;
const DECLARATION = /import(?:\s*[{*"'.]|\s+[\w$]+\s*(?:,|from\b))|export(?:\s*[{*]|\s+\w+[\s({*[])/g;

export function hasModuleSyntax(source: string): boolean {
  for (const { index, 0: found } of source.matchAll(DECLARATION)) {
    const startsStatement = /(?:^|[\n\r;}]|\*\/)\s*$/.test(source.slice(Math.max(index - 80, 0), index));
    if (startsStatement || source.startsWith('meta', index + found.length)) return true;
  }
  return false;
}

export function awaitsAtTopLevel(source: string): boolean {
  return source.includes('await');
}

export function importsDynamically(source: string): boolean {
  if (!source.includes('import')) return false;
  for (const { index } of source.matchAll(DYNAMIC_IMPORT)) {
    // JSDoc writes types as `{import('x')}`.
    const before = source.slice(source.lastIndexOf('\n', index) + 1, index);
    if (!/^\s*(?:\/\/|\/?\*+\s.*\{)/.test(before) || before.includes('*/')) return true;
  }
  return false;
}
