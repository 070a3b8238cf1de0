/** What each LCOV record means, in every spelling that producers use. */

import { FIRST_LABEL, NOT_EVALUATED } from '../../coverage/branches.ts';
import { UNREACHABLE } from '../../coverage/conditions.ts';
import type { Tally } from '../../coverage/model.ts';
import { toCount, toLine } from '../numbers.ts';
import { digest } from './checksums.ts';
import type { LcovMeasure, Section } from './section.ts';

/** Told of a harmless oddity, as a phrase that can follow a number: `negative counts were read as 0`. */
type QuirkListener = (quirk: string) => void;

/** Adds one record to the section. Returns false when its fields cannot be read. */
type RecordReader = (fields: string, section: Section, quirk: QuirkListener) => boolean;

function toId(text: string): number | string {
  const id = text.trim();
  return /^\d+$/.test(id) && Number(id) < FIRST_LABEL ? Number(id) : id;
}

/** The first `count` fields, then the rest of the text, commas and all. */
function split(text: string, count: number): string[] {
  const fields: string[] = [];
  let start = 0;
  while (fields.length < count) {
    const comma = text.indexOf(',', start);
    const end = comma < 0 ? text.length : comma;
    fields.push(text.slice(start, end));
    start = end + 1;
  }
  fields.push(text.slice(start).trim());
  return fields;
}

function total(measure: LcovMeasure, part: keyof Tally): RecordReader {
  return (fields, section, quirk) => {
    const value = toCount(fields, quirk);
    if (value === undefined) quirk('totals that are not numbers were passed over');
    else section.state(measure, part, value);
    return true;
  };
}

export const RECORDS = new Map<string, RecordReader>(
  Object.entries({
    DA(fields, section, quirk) {
      const [lineText, countText, checksum] = split(fields, 2);
      const [line, count] = [toLine(lineText), toCount(countText, quirk)];
      if (line === undefined || count === undefined) return false;
      // A record cut short with the next file joined on: `DA:3,1,abSF:b.js`.
      if (checksum.includes(':')) return false;
      if (line === 0) quirk('counts for a line below 1 were dropped');
      else section.lines.add(line, count);
      if (line > 0 && checksum) section.lines.addChecksum(digest(Buffer.from(checksum)));
      return true;
    },

    BRDA(fields, section, quirk) {
      const [lineText, block, rest] = split(fields, 2);
      const lastComma = rest.lastIndexOf(',');
      const takenText = rest.slice(lastComma + 1).trim();
      const [line, taken] = [toLine(lineText), takenText === '-' ? NOT_EVALUATED : toCount(takenText, quirk)];
      if (lastComma < 0 || line === undefined || taken === undefined) return false;
      const unreachable = /^[ef]?U\d+$/.test(block);
      if (!unreachable)
        section.branches.addArm({ line, block: toId(block), arm: toId(rest.slice(0, lastComma)), taken });
      return true;
    },

    FN(fields, section) {
      const [lineText, rest] = split(fields, 1);
      const [, endText, name = rest] = /^(\d+),\s*(.+)$/s.exec(rest) ?? [];
      const [line, endLine] = [toLine(lineText), toLine(endText ?? '0')];
      if (line === undefined || endLine === undefined || !fields.includes(',')) return false;
      section.declareFunction(name || UNNAMED, line, endLine);
      return true;
    },

    FNDA(fields, section, quirk) {
      const [countText, name] = split(fields, 1);
      const count = toCount(countText, quirk);
      if (count === undefined || !fields.includes(',')) return false;
      section.countFunction(name || UNNAMED, count);
      return true;
    },

    FNL(fields, section) {
      const [index, lineText, endText] = split(fields, 2);
      const [line, endLine] = [toLine(lineText), toLine(endText || '0')];
      if (line === undefined || endLine === undefined) return false;
      section.placeGroup(index.trim(), line, endLine);
      return true;
    },

    FNA(fields, section, quirk) {
      const [index, countText, name] = split(fields, 2);
      const count = toCount(countText, quirk);
      if (count === undefined || !name) return false;
      section.addAlias(index.trim(), name, count);
      return true;
    },

    MCDC(fields, section, quirk) {
      const [lineText, group, sense, takenText, indexText, text] = split(fields, 5);
      const [, unreachable, size] = /^(U?)(\d{1,9})$/.exec(group.trim()) ?? [];
      const [line, taken, index] = [toLine(lineText), toCount(takenText, quirk), toLine(indexText)];
      if (line === undefined || taken === undefined || index === undefined || !size || !/^[tf]$/.test(sense))
        return false;
      const condition = { line, size: Number(size), index, text };
      section.conditions.add(condition, sense === 't', unreachable ? UNREACHABLE : taken);
      return true;
    },

    MCF: total('conditions', 'found'),
    MCH: total('conditions', 'hit'),
    LF: total('lines', 'found'),
    LH: total('lines', 'hit'),
    FNF: total('functions', 'found'),
    FNH: total('functions', 'hit'),
    BRF: total('branches', 'found'),
    BRH: total('branches', 'hit'),
  } satisfies Record<string, RecordReader>),
);

const UNNAMED = '(anonymous)';
