/** An XML format is described as a tree of the elements that matter to it. */
import type { Records } from '../../coverage/packed/file.ts';
import type { Log } from '../log.ts';
import type { Format, Origin } from '../origin.ts';
import type { Allowance } from '../reader.ts';

export type Attributes = Readonly<Record<string, string | undefined>>;

export interface Element {
  open?(attributes: Attributes): void;
  /** `text` is empty unless the element `hasText`. Also called for what is open when a file breaks off. */
  close?(text: string): void;
  hasText?: boolean;
  children?: Record<string, Element>;
}

/** An element of which nothing counts, whatever is in it. */
export const PASSED_OVER: Element = {};

export interface Reading {
  log: Log;
  allowance: Allowance;
  /** Hands on a source file, unless it has no lines. */
  emit(path: string, records: Records, origin: Origin): void;
}

export interface XmlFormat {
  format: Format;
  root: string;
  /** Matches the start of such a file, for a folder search. */
  signature: RegExp;
  /** The root element. Of two formats with one root, the one that knows a child of it reads the file. */
  describe(reading: Reading): Element;
}

/** The parser's strings are slices, and one that is kept would keep its whole chunk in memory. */
export function detached(text: string): string {
  return Buffer.from(text).toString();
}
