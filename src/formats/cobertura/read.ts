import type { Origin } from '../origin.ts';
import { type Attributes, detached, type Element, type Reading, type XmlFormat } from '../xml/element.ts';
import { FileRecords } from '../xml/records.ts';
import { countIn, lineIn, pathIn, unreadable } from '../xml/values.ts';

export const COBERTURA: XmlFormat = {
  format: 'cobertura',
  root: 'coverage',
  signature: /<coverage[^>]*(?:\sline-rate\s*=|>\s*(?:<!--[^>]*>\s*)*<(?:sources|packages))/,
  describe,
};

/** `50% (3/6)` */
const TALLY = /\(\s*(\d+)\s*\/\s*(\d+)\s*\)/;

function describe({ log, allowance, emit }: Reading): Element {
  const sources: string[] = [];
  const origin: Origin = { format: 'cobertura', sources };
  const records = new FileRecords(allowance);
  let path = '';
  let className = '';

  /** For each file and line, the classes that have branches there. A lambda is a class of its own. */
  const owners = new Map<string, Map<number, string>>();

  function blockOn(line: number): number {
    const lines = owners.get(path) ?? new Map<number, string>();
    if (lines.size === 0) owners.set(detached(path), lines);
    const known = lines.get(line);
    const names = known?.split('\0') ?? [];
    if (names.includes(className)) return names.indexOf(className);
    lines.set(line, known === undefined ? className : `${known}\0${className}`);
    return names.length;
  }

  function addLine(attributes: Attributes): void {
    const line = lineIn('number', attributes.number, log);
    const hits = countIn('hits', attributes.hits, log);
    if (line === undefined || hits === undefined) return;
    records.lines.add(line, hits);
    const tally = attributes['condition-coverage'];
    if (tally === undefined || attributes.branch?.toLowerCase() === 'false') return;
    const [, taken, total] = TALLY.exec(tally) ?? [];
    if (Number(taken) <= Number(total)) records.addTally(line, Number(taken), Number(total), hits > 0, blockOn(line));
    // A bare `100%` is the DTD's default for a line without branches.
    else if (tally !== '100%') unreadable('condition-coverage', tally, log);
  }

  /** Only istanbul counts a method's calls. Otherwise they are those of its first line, or else of any that ran. */
  function method(): Element {
    let own: Attributes = {};
    let first = 0;
    let firstHits = 0;
    let mostHits = 0;
    const line: Element = {
      open(attributes) {
        const number = lineIn('number', attributes.number, log);
        const hits = countIn('hits', attributes.hits, log);
        if (number === undefined || hits === undefined) return;
        mostHits = Math.max(mostHits, hits);
        if (first > 0 && number >= first) return;
        first = number;
        firstHits = hits;
      },
    };
    return {
      open(attributes) {
        own = attributes;
        first = firstHits = mostHits = 0;
      },
      close() {
        const { name = '', signature = '', hits } = own;
        if (first === 0 && hits === undefined) return;
        const count = hits === undefined ? firstHits || mostHits : (countIn('hits', hits, log) ?? 0);
        records.methods.push({ name, fullName: `${className}.${name}${signature}`, line: first, count });
      },
      children: { lines: { children: { line } } },
    };
  }

  const endFile = (): void => emit(path, records.take(), origin);
  const sourceClass: Element = {
    // The classes of a file mostly follow each other. Where they do not, its sections are merged like any others.
    open(attributes) {
      const next = pathIn(attributes, 'filename', log);
      if (next !== path) endFile();
      path = next;
      className = detached(attributes.name ?? '');
    },
    children: { methods: { children: { method: method() } }, lines: { children: { line: { open: addLine } } } },
  };
  const source: Element = { hasText: true, close: (text) => text.trim() && sources.push(detached(text.trim())) };
  return {
    close: endFile,
    children: {
      sources: { children: { source } },
      packages: { children: { package: { children: { classes: { children: { class: sourceClass } } } } } },
    },
  };
}
