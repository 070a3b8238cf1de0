import { addCounts, type Tally } from '../../coverage/model.ts';
import type { Origin } from '../origin.ts';
import { type Attributes, type Element, PASSED_OVER, type Reading, type XmlFormat } from '../xml/element.ts';
import { FileRecords } from '../xml/records.ts';
import { countIn, lineIn, pathIn, unreadable } from '../xml/values.ts';
import { methodsWithStatement } from './method-lines.ts';

export const CLOVER: XmlFormat = {
  format: 'clover',
  root: 'coverage',
  signature: /<coverage[^>]*>\s*(?:<!--[^>]*>\s*)*<project[\s>]/,
  describe,
};

const ORIGIN: Origin = { format: 'clover', sources: [] };
const VERSION_OF_ISTANBUL = '3.2.0';

function describe({ log, allowance, emit }: Reading): Element {
  const records = new FileRecords(allowance);
  /** A line may have several statements and conditions. It ran as often as the busiest. */
  const counts = new Map<number, number>();
  const conditionsOnLine = new Map<number, number>();
  let path = '';
  let version: string | undefined;
  let stated: Tally | undefined;

  /** Returns how often the line ran. */
  function addCondition(line: number, { count, truecount, falsecount }: Attributes): number | undefined {
    if (count !== undefined && (truecount ?? falsecount) === undefined) return countIn('count', count, log);
    const yes = countIn('truecount', truecount, log);
    const no = countIn('falsecount', falsecount, log);
    if (yes === undefined || no === undefined) return undefined;
    const ran = count === undefined ? addCounts(yes, no) : countIn('count', count, log);
    // istanbul writes how many of the line's branches were taken and missed; Clover, how often each of two ran.
    if (count !== undefined && version === VERSION_OF_ISTANBUL) records.addTally(line, yes, yes + no, !!ran);
    else {
      const block = conditionsOnLine.get(line) ?? 0;
      conditionsOnLine.set(line, block + 1);
      records.branches.add(line, block, 0, yes);
      records.branches.add(line, block, 1, no);
    }
    return ran;
  }

  function addLine(attributes: Attributes): void {
    const { type, name, signature } = attributes;
    const line = lineIn('num', attributes.num, log);
    if (line === undefined) return;
    if (type !== 'stmt' && type !== 'cond' && type !== 'method') {
      unreadable('type', type, log);
      return;
    }
    const count = type === 'cond' ? addCondition(line, attributes) : countIn('count', attributes.count, log);
    if (count === undefined) return;
    if (type !== 'method') counts.set(line, Math.max(counts.get(line) ?? 0, count));
    else {
      const called = name ?? signature ?? '';
      records.methods.push({ name: called, fullName: `${called}#${records.methods.length}`, line, count });
    }
  }

  const file: Element = {
    open(attributes) {
      path = pathIn(attributes, attributes.path ? 'path' : 'name', log);
    },
    close() {
      // PHPUnit alone names no version.
      const hidden = version === undefined ? methodsWithStatement(records.methods, counts, stated) : [];
      for (const { line, count } of hidden) counts.set(line, count);
      stated = undefined;
      for (const [line, count] of counts) records.lines.add(line, count);
      emit(path, records.take(), ORIGIN);
      counts.clear();
      conditionsOnLine.clear();
    },
    children: {
      line: { open: addLine },
      metrics: {
        open({ statements, coveredstatements }) {
          const [hit, found] = [Number(coveredstatements), Number(statements)];
          stated = hit <= found ? { hit, found } : undefined;
        },
      },
    },
  };
  return {
    open(attributes) {
      version = attributes.clover;
    },
    children: { project: { children: { file, package: { children: { file } } } }, testproject: PASSED_OVER },
  };
}
