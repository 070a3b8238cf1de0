/**
 * The text that engines put into a program, and how to take it out of a function's text again.
 *
 * A file's counters are a row of slots. Its prologue gets from the runtime a small function that adds one to a slot:
 *
 *     ;var $dcA1b2C3d4E5=$dascov("$dcA1b2C3d4E5",2);  …  ;$dcA1b2C3d4E5(0);  …  ($dcA1b2C3d4E5(1),x)
 *
 * A call beats `counts[0]++` in place: it is a third of the bytecode, so V8 still inlines the functions around
 * it, and it boxes no numbers in code that is not optimized yet. Once inlined, it is the same machine code.
 */

/** The runtime's global function, which gives a file its counting function. */
export const RUNTIME = '$dascov';

/** The name under which a page's counts travel. It is in two parts, or dascov's own code would seem to have counters. */
export const PAGE_CHANNEL = ['dascov', 'counts'].join(':');

const ID_LENGTH = 10;
/** Babel's jest-hoist plugin lets a `jest.mock` factory use an outer variable whose name starts so. */
const EARLY = 'cov';
const ID = `[\\w$]{${ID_LENGTH}}`;
const counter = (letter: string): string => `(?:${EARLY})?(\\$d${letter}${ID})_?\\s*\\(\\s*([\\de]+)\\s*\\)`;
const ANY_COUNTER = new RegExp(counter('[cr]'), 'g');
const INSERTED_COUNTER = new RegExp(`;${counter('c')};|\\(${counter('c')},`, 'g');
const REPRINTED_COUNTER = new RegExp(counter('r'), 'g');
const REPRINTED_VARIABLE = new RegExp(`(?:${EARLY})?\\$dr${ID}(\\$[vt])\\b`, 'g');
const REPRINTED_OPERAND = new RegExp(`\\(\\s*${counter('r')}\\s*,\\s*`, 'g');
/** A counter as a statement, with the `else` or the empty statement that came with it. */
const REPRINTED_STATEMENT = new RegExp(
  [
    `(?<=\\})\\s*else\\s*\\{\\s*@;?\\s*\\}`,
    '(?<=[{;:]);@;',
    ';@;(?=\\r?\\n\\s*[\\w$}])',
    '(?<=[{;}:])(?:\\s*\\n[ \\t]*;)?\\s*@;',
  ]
    .join('|')
    .replaceAll('@', () => counter('r')),
  'g',
);
const OPENING = new RegExp(`\\${RUNTIME}\\(\\s*(["'\`])\\$d[cr]${ID}\\1,\\s*[\\de]+\\s*\\)`);
const PROLOGUE = new RegExp(`;var ((?:${EARLY})?\\$dc${ID})=\\${RUNTIME}\\(.*?\\);(?:function \\1_\\(i\\)\\{.*?\\})?`);
const MARK = /\/\*\$dc(\d+)\*\//;

/** The name says whether the code is printed anew after counters go in, which loses the original text. */
export function counterName(base64urlHash: string, reprinted: boolean): string {
  return `$d${reprinted ? 'r' : 'c'}${base64urlHash.slice(0, ID_LENGTH).replaceAll('-', '$')}`;
}

/** The variable for a file in which any code may run before the prologue. */
export function earlyVariable(counters: string): string {
  return EARLY + counters;
}

function nameOf(variable: string): string {
  return variable.startsWith(EARLY) ? variable.slice(EARLY.length) : variable;
}

/** `early` is for code that an import cycle can run before the prologue. */
export function increment(variable: string, slot: number, early: boolean): string {
  return `${variable}${early || variable.startsWith(EARLY) ? '_' : ''}(${slot})`;
}

/** See `fast/conditions.ts`. */
export function variablesOf(variable: string): [string, string] {
  return [`${variable}$v`, `${variable}$t`];
}

export function prologue(variable: string, slots: number, early: boolean): string {
  const get = `${RUNTIME}("${nameOf(variable)}",${slots})`;
  const hoisted = `function ${variable}_(i){(${variable}||(${variable}=${get}))(i)}`;
  return `;var ${variable}=${get};${early || variable.startsWith(EARLY) ? hoisted : ''}`;
}

export function isInstrumented(source: string): boolean {
  return source.includes(`${RUNTIME}(`) && (OPENING.test(source) || source.includes(PAGE_CHANNEL));
}

/** Whether the text that the author wrote can be had back from code with these counters. */
export function isReversible(variable: string): boolean {
  return nameOf(variable).startsWith('$dc');
}

/** Puts a comment that gives its length before inserted text that is not a counter. */
export function marked(variable: string, text: string): string {
  return isReversible(variable) ? `/*$dc${text.length}*/${text}` : text;
}

/** The counters that a function's text uses. */
export function countersIn(text: string): { counters: string; slot: number }[] {
  return Array.from(text.matchAll(ANY_COUNTER), ([, counters, slot]) => ({ counters, slot: Number(slot) }));
}

/** The offset of the `)` that closes what starts at `start`, and the text outside brackets up to there. */
function closingOf(text: string, start: number): { end: number; outermost: string } | undefined {
  // A template or a regular expression could hide a bracket.
  const token = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[^`/"']/y;
  let [depth, outermost] = [0, ''];
  token.lastIndex = start;
  for (let found = token.exec(text); found; found = token.exec(text)) {
    if (')]}'.includes(found[0]) && --depth < 0) return { end: found.index, outermost };
    if (depth === 0 && found[0].length === 1) outermost += found[0];
    if ('([{'.includes(found[0])) depth++;
  }
  return undefined;
}

/** `(c(0), a)` → `a`, or `(a)` where the parentheses may matter. */
function withoutOperands(text: string): string {
  return [...text.matchAll(REPRINTED_OPERAND)].reduceRight((rest, { 0: { length }, index }) => {
    const [before, start] = [rest.slice(0, index), index + length];
    const closing = closingOf(rest, start);
    const standsAlone = /(?:=>|[^=!<>]=|[^?]\?|:)\s*$/.test(before.slice(-40));
    const isOperand = /(?:&&|\|\||\?\?)\s*$/.test(before.slice(-40));
    const needed = standsAlone ? /^\{|,/ : isOperand ? /[,?]|=>|[^=!<>]=[^=]|yield|&&|\|\|/ : /(?:)/;
    if (!closing || needed.test(closing.outermost)) return `${before}(${rest.slice(start)}`;
    return before + rest.slice(start, closing.end) + rest.slice(closing.end + 1);
  }, text);
}

/** The text that the author wrote or, of reprinted code, text that does the same. */
export function withoutCounters(text: string): string {
  const rest = text.includes('$dr')
    ? withoutOperands(text.replace(REPRINTED_STATEMENT, ''))
        .replace(REPRINTED_COUNTER, '0')
        .replace(REPRINTED_VARIABLE, 'globalThis.$1')
    : text;
  if (!rest.includes('$dc')) return rest;
  const parts = rest.split(MARK);
  let unmarked = '';
  for (let i = 0; i < parts.length; i += 2) unmarked += parts[i].slice(Number(parts[i - 1] ?? 0));
  return unmarked.replace(INSERTED_COUNTER, '');
}

/** Where text was inserted into code whose counters are reversible, in ascending order. */
export function insertedSpans(code: string): { start: number; end: number }[] {
  // The prologue comes first, as it refers to its first group.
  const inserted = new RegExp([PROLOGUE, MARK, INSERTED_COUNTER].map(({ source }) => source).join('|'), 'g');
  const spans = [];
  for (let found = inserted.exec(code); found; found = inserted.exec(code)) {
    inserted.lastIndex += Number(found[2] ?? 0);
    spans.push({ start: found.index, end: inserted.lastIndex });
  }
  return spans;
}

/** As `withoutCounters`, for a stretch of a file that may hold the prologue. */
export function asWritten(code: string): string {
  return withoutCounters(code.replace(PROLOGUE, ''));
}
