// Small tracefiles in the XML formats and Go's.
export const sourceClass = (filename, lines, methods = '') =>
  `<class name="C" filename="${filename}"><methods>${methods}</methods><lines>${lines}</lines></class>`;

export const cobertura = (classes, sources = '') =>
  `<coverage><sources>${sources}</sources><packages><package><classes>\n${classes}\n</classes></package></packages></coverage>\n`;

export const jacoco = (content) => `<report name="shop"><package name="org/shop">\n${content}\n</package></report>\n`;

export const clover = (files, version = '4.3.1') =>
  `<coverage clover="${version}"><project>\n${files}\n</project></coverage>\n`;

/** In each, line 1 of the file ran once and line 2 did not. */
export const halfCovered = {
  cobertura: (path) => cobertura(sourceClass(path, '<line number="1" hits="1"/>\n<line number="2" hits="0"/>')),
  jacoco: (path) =>
    `<report><package name=""><sourcefile name="${path}"><line nr="1" ci="4"/>\n<line nr="2" mi="3"/></sourcefile></package></report>\n`,
  clover: (path) =>
    clover(`<file name="${path}"><line num="1" type="stmt" count="1"/>\n<line num="2" type="stmt" count="0"/></file>`),
  go: (path) => `mode: count\n${path}:1.1,1.9 1 1\n${path}:2.1,2.9 1 0\n`,
};
