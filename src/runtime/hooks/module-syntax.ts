/** Quick guesses from a module's text, which err towards yes. */

const DYNAMIC_IMPORT = /(?<![\w$.])import\s*(?:\/\*[^\n]*?\*\/\s*)?\((?!\))/g;
const DECLARATION = /import(?:\s*[{*"']|\s+[\w$]+\s*(?:,|from\b))|export(?:\s*[{*]|\s+\w+[\s({*[])/g;

export function hasModuleSyntax(source: string): boolean {
  for (const { index } of source.matchAll(DECLARATION)) {
    if (/(?:^|[\n\r;}]|\*\/)\s*$/.test(source.slice(Math.max(index - 80, 0), index))) return true;
  }
  return false;
}

/** Without an `import` or `export`, these two still make a module. Only an imported one may await. */
export function hasModuleWords(source: string, mayAwait: boolean): boolean {
  return source.includes('import.meta') || (mayAwait && source.includes('await'));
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
