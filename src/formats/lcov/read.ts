import { decodeFile } from '../../basics/encoding.ts';
import { InputError } from '../../basics/messages.ts';
import { refusalOf } from '../identify.ts';
import type { Origin } from '../origin.ts';
import type { OpenReader } from '../reader.ts';
import { TracefileParser } from './parse.ts';

export const LCOV: Origin = { format: 'lcov', sources: [] };

export const openLcov: OpenReader = (name, onSection, { head }) => {
  const parser = new TracefileParser(name, (file) => onSection(file, LCOV));
  return {
    push: (chunk) => parser.push(chunk),
    end(cutShort) {
      const findings = parser.end(cutShort);
      if (parser.sections > 0) return findings;
      if (cutShort) throw new InputError(`${name}: ${cutShort}`);
      throw refusalOf(name, decodeFile(head));
    },
  };
};
