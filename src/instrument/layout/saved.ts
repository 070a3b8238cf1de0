/**
 * The layouts of a build with counters, which a later run needs in order to read its counts. They are a stored
 * format: JSON, with a version.
 */
import { InputError } from '../../basics/messages.ts';
import { ARM_SIZE, FUNCTION_SIZE, type PackedLayout, STATEMENT_SIZE } from './packed.ts';

const VERSION = 1;
export const LAYOUTS_FILE = 'dascov-layouts.json';
/** Several builds can share a folder, each with a file of its own. */
export const LAYOUTS_NAME = /^dascov-layouts(?:\.[\w$-]+)?\.json$/;
/** In a `node_modules`, where a development server leaves them. */
export const LAYOUTS_CACHE = '.cache/dascov-layouts';

export interface SavedLayout {
  counters: string;
  /** From the folder that the build ran in, with forward slashes. */
  path: string;
  /** Of the source's text. See `portableDigest`. */
  digest: string;
  layout: PackedLayout;
  /** Where the counters went into a compiler's output: that, and its source map. */
  compiled?: { code: string; map: string };
}

/** A file of the build that could get no counters. */
export interface LostFile extends Pick<SavedLayout, 'path' | 'digest'> {
  why: string;
}

export interface SavedLayouts {
  /** The folder that the build ran in, as seen from the file's own. */
  base: string;
  files: SavedLayout[];
  lost?: LostFile[];
}

export function encodeLayouts({ base, files, lost = [] }: SavedLayouts): string {
  const plain = files.map(({ layout, ...rest }) => {
    const { statements, functions, arms } = layout;
    return { ...rest, layout: { ...layout, statements: [...statements], functions: [...functions], arms: [...arms] } };
  });
  return `${JSON.stringify({ dascovLayouts: VERSION, base, files: plain, lost })}\n`;
}

export function decodeLayouts(name: string, text: string): SavedLayouts {
  let version: unknown;
  try {
    const { dascovLayouts, base, files, lost = [] } = JSON.parse(text.replace(/^\ufeff/, ''));
    version = dascovLayouts;
    const texts = [base, ...lost.flatMap(({ path, digest, why }: LostFile) => [path, digest, why])];
    if (version === VERSION && texts.every((each) => typeof each === 'string'))
      return { base, files: files.map(checked), lost };
  } catch {
    // It is refused below.
  }
  const isNewer = typeof version === 'number' && version > VERSION;
  throw new InputError(
    isNewer ? `${name} is from a newer dascov (format ${version}). Upgrade dascov` : `${name} is damaged. Build again`,
  );
}

function checked(file: SavedLayout): SavedLayout {
  const { slots, names, kinds, decisions } = file.layout;
  const list = (numbers: Uint32Array, size: number): Uint32Array => {
    const isWhole =
      numbers.length % size === 0 &&
      numbers.every((n, at) => Number.isInteger(n) && n >= 0 && (at % size > 0 || n < slots));
    if (!isWhole) throw new RangeError('not a layout');
    return Uint32Array.from(numbers);
  };
  const functions = list(file.layout.functions, FUNCTION_SIZE);
  const texts = [file.counters, file.path, file.digest, ...names, ...kinds];
  for (const { line, shape, conditions } of decisions ?? []) {
    for (const { span, text, slots: pair } of conditions) {
      list(Uint32Array.of(pair[0], pair[1]), 1);
      if (![line, ...span, ...pair].every(Number.isInteger) || span.length !== 4) throw new RangeError('not a layout');
      texts.push(shape, text);
    }
  }
  if (file.compiled) texts.push(file.compiled.code, file.compiled.map);
  if (
    !Number.isInteger(slots) ||
    names.length * FUNCTION_SIZE !== functions.length ||
    texts.some((text) => typeof text !== 'string')
  ) {
    throw new RangeError('not a layout');
  }
  const [statements, arms] = [list(file.layout.statements, STATEMENT_SIZE), list(file.layout.arms, ARM_SIZE)];
  return { ...file, layout: { slots, names, kinds, statements, functions, arms, decisions } };
}
