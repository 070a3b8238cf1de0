/**
 * The text that engines put into a program, and how to take it out of a function's text again.
 *
 * A file's counters are a Float64Array. Its prologue gets from the runtime a small function that adds one to a slot:
 *
 *     ;var $dcA1b2C3d4E5=$dascov("$dcA1b2C3d4E5",2);  …  ;$dcA1b2C3d4E5(0);  …  ($dcA1b2C3d4E5(1),x)
 *
 * A call beats `counts[0]++` in place: it is a third of the bytecode, so V8 still inlines the functions around
 * it, and it boxes no numbers in code that is not optimized yet. Once inlined, it is the same machine code.
 */

/** The runtime's global function, which gives a file its counting function. */
export const RUNTIME = '$dascov';

const ID_LENGTH = 10;
const COUNTER = `\\$d[cr][\\w$]{${ID_LENGTH}}_?\\([\\de]+\\)`;
const ANY_COUNTER = new RegExp(COUNTER, 'g');
const INSERTED_COUNTER = new RegExp(`;${COUNTER};|\\(${COUNTER},`, 'g');
const REPRINTED_STATEMENT = new RegExp(`(?<=[{;}]\\s*)${COUNTER};`, 'g');
const MARK = /\/\*\$dc(\d+)\*\//;

/** The name says whether the code is printed anew after counters go in, which loses the original text. */
export function counterName(base64urlHash: string, reprinted: boolean): string {
  return `$d${reprinted ? 'r' : 'c'}${base64urlHash.slice(0, ID_LENGTH).replaceAll('-', '$')}`;
}

/** `early` is for code that an import cycle can run before the prologue. */
export function increment(counters: string, slot: number, early: boolean): string {
  return `${counters}${early ? '_' : ''}(${slot})`;
}

export function prologue(counters: string, slots: number, early: boolean): string {
  const get = `${RUNTIME}("${counters}",${slots})`;
  const hoisted = `function ${counters}_(i){(${counters}||(${counters}=${get}))(i)}`;
  return `;var ${counters}=${get};${early ? hoisted : ''}`;
}

export function isInstrumented(source: string): boolean {
  return source.includes(`${RUNTIME}("$d`) && /\$dascov\("\$d[cr][\w$]{10}",\s*[\de]+\)/.test(source);
}

/** Puts a comment that gives its length before inserted text that is not a counter. */
export function marked(counters: string, text: string): string {
  return counters.startsWith('$dc') ? `/*$dc${text.length}*/${text}` : text;
}

/** The counters that a function's text uses. */
export function countersIn(text: string): { counters: string; slot: number }[] {
  return Array.from(text.matchAll(ANY_COUNTER), ([found]) => ({
    counters: found.slice(0, ID_LENGTH + 3),
    slot: Number(found.slice(found.indexOf('(') + 1, -1)),
  }));
}

/** The text that the author wrote or, of reprinted code, text that does the same. */
export function withoutCounters(text: string): string {
  if (text.includes('$dr')) return text.replace(REPRINTED_STATEMENT, '').replace(ANY_COUNTER, '0');
  if (!text.includes('$dc')) return text;
  const parts = text.split(MARK);
  let unmarked = '';
  for (let i = 0; i < parts.length; i += 2) unmarked += parts[i].slice(Number(parts[i - 1] ?? 0));
  return unmarked.replace(INSERTED_COUNTER, '');
}
