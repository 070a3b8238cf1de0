/** The formats that are read, each known by how its text starts. */
import { isNamedLikeSavedRun, startsLikeSavedRun } from '../saved/file.ts';
import { CLOVER } from './clover/read.ts';
import { COBERTURA } from './cobertura/read.ts';
import { GoReader } from './go/read.ts';
import { startsLikeJson } from './identify.ts';
import { openIstanbul } from './istanbul/read.ts';
import { JACOCO } from './jacoco/read.ts';
import { openLcov } from './lcov/read.ts';
import type { OpenReader } from './reader.ts';
import { openSavedRun } from './saved/read.ts';
import type { XmlFormat } from './xml/element.ts';
import { XmlReader } from './xml/read.ts';

export const XML_FORMATS: readonly XmlFormat[] = [COBERTURA, JACOCO, CLOVER];

export function startsLikeGoProfile(head: string): boolean {
  return /^\s*mode: *(?:set|count|atomic)\s/.test(`${head}\n`);
}

/** The root may lie past a long comment, so the reader is the one to tell which XML this is. */
function startsLikeXml(head: string): boolean {
  return /^\s*<(?:\?xml|!--|!DOCTYPE|coverage|report)/.test(head) && !/<(?:!doctype )?html/i.test(head);
}

const READERS: [startsLike: (head: string) => boolean, open: OpenReader][] = [
  [startsLikeSavedRun, openSavedRun],
  // Whatever stands above an `SF` is console text.
  [(head) => /^(?:SF|TN):/m.test(head), openLcov],
  [startsLikeJson, openIstanbul],
  [startsLikeXml, (name, onSection, input) => new XmlReader(name, onSection, input, XML_FORMATS)],
  [startsLikeGoProfile, (name, onSection) => new GoReader(name, onSection)],
];

/** LCOV is also the last resort, as it may follow any amount of other text. */
export function readerFor(name: string, head: string): OpenReader {
  const lastResort = isNamedLikeSavedRun(name) && head.trim() !== '' ? openSavedRun : openLcov;
  return READERS.find(([startsLike]) => startsLike(head))?.[1] ?? lastResort;
}
