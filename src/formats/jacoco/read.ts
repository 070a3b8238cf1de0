import { toLine } from '../numbers.ts';
import { detached, type Element, PASSED_OVER, type Reading, type XmlFormat } from '../xml/element.ts';
import { FileRecords } from '../xml/records.ts';
import { countIn, lineIn, pathIn } from '../xml/values.ts';
import { type JavaClass, type SourceFile, sourceOf } from './classes.ts';

export const JACOCO: XmlFormat = {
  format: 'jacoco',
  root: 'report',
  signature: /<!DOCTYPE report[^>]*JACOCO|<report[^>]*>\s*<(?:sessioninfo|group|package)\s/,
  describe,
};

function describe(reading: Reading): Element {
  const labels: string[] = [];
  const children: Record<string, Element> = { sessioninfo: PASSED_OVER, package: describePackage(reading, labels) };
  // The report is the outermost group.
  children.group = { open: ({ name = '' }) => labels.push(detached(name)), close: () => labels.pop(), children };
  return children.group;
}

/** A package's classes have its functions, and its source files have its lines, so they meet at its end. */
function describePackage({ log, allowance, emit }: Reading, labels: readonly string[]): Element {
  const files = new Map<string, SourceFile>();
  let classes: JavaClass[] = [];
  let folder = '';
  let file: SourceFile;

  const counter: Element = {
    open({ type, covered }) {
      const method = classes.at(-1)?.methods.at(-1);
      // The `METHOD` counter comes after the others, and Kover writes none.
      if (method && (type === 'METHOD' || (/^(?:INSTRUCTION|LINE)$/.test(type ?? '') && method.count === 0)))
        method.count = Math.min(countIn('covered', covered, log) ?? 0, 1);
    },
  };
  const method: Element = {
    open({ name = '', desc = '', line = '' }) {
      const owner = classes[classes.length - 1];
      owner.methods.push({ name, fullName: `${owner.name}.${name}${desc}`, line: toLine(line) ?? 0, count: 0 });
    },
    children: { counter },
  };
  const line: Element = {
    open({ nr, ci = '0', cb = '0', mb = '0' }) {
      const number = lineIn('nr', nr, log);
      const instructions = countIn('ci', ci, log);
      const taken = countIn('cb', cb, log);
      const missed = countIn('mb', mb, log);
      if (number === undefined || instructions === undefined || taken === undefined || missed === undefined) return;
      file.numbers.add(number);
      file.records.lines.add(number, Math.min(instructions, 1));
      file.records.addTally(number, taken, taken + missed, instructions > 0);
    },
  };

  return {
    open({ name = '' }) {
      folder = name && `${name}/`;
    },
    close() {
      for (const owner of classes) {
        const source = sourceOf(owner, files);
        if (source) for (const method of owner.methods) source.records.methods.push(method);
        else if (owner.methods.length > 0) log.quirk('the methods of classes without a source file were left out');
      }
      const origin = { format: 'jacoco', sources: [], group: labels.at(-1) || undefined } as const;
      for (const [name, { records }] of files) emit(name && folder + name, records.take(true), origin);
      files.clear();
      classes = [];
    },
    children: {
      class: {
        open({ name = '', sourcefilename }) {
          classes.push({ name: name.slice(name.lastIndexOf('/') + 1), source: sourcefilename, methods: [] });
        },
        children: { method },
      },
      sourcefile: {
        open(attributes) {
          const name = pathIn(attributes, 'name', log);
          file = files.get(name) ?? { records: new FileRecords(allowance), numbers: new Set() };
          files.set(name, file);
        },
        children: { line },
      },
    },
  };
}
