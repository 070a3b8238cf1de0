/** Follows a source map from the counts of compiled code to its original files. */

import { resolve } from 'node:path';
import { listSome } from '../basics/messages.ts';
import { isComponentPath, isSourcePath } from '../basics/paths.ts';
import { detailOf } from '../coverage/from-layout.ts';
import type { Detail } from '../coverage/model.ts';
import { type EngineChoice, withoutByteOrderMark } from '../instrument/instrument.ts';
import { ParseError } from '../instrument/layout/layout.ts';

import { languageOf } from '../instrument/syntax/parse.ts';
import type { FileRecord } from '../runtime/counters/record.ts';
import { mapForward } from './forward.ts';
import { GeneratedCode } from './generated.ts';
import { isSameText } from './locate.ts';
import { match, matchTemplate, type OnUntraced } from './match.ts';
import { layoutsOfSource, scriptOf, uncounted } from './source-layout.ts';
import { type Source, sourcesOf } from './sources.ts';
import type { Untraced } from './untraced.ts';

interface Context {
  root: string;
  selects(file: string): boolean;
  engine: EngineChoice;
  /** `problem` starts with its line number. */
  warn(file: string, problem: string): void;
  /** Names a file that ran, and whose counts cannot be reported. */
  lose(file: string, why: string): void;
  /** Names an original that has changed since it was compiled, and so has no counts. */
  stale?(file: string): void;
  untraced?: Untraced;
}

/** Tracing takes about 100 bytes of memory for each character. */
const MOST_CHARACTERS = 20e6;
const TOO_LARGE =
  'it has more than 20 million characters, too many to trace. Instrument the sources before they are bundled';

/** The counts of each selected original, by its real path. Returns nothing if the generated file is to be reported. */
export function originalsOf(
  record: FileRecord & Required<Pick<FileRecord, 'map'>>,
  counts: Float64Array | undefined,
  context: Context,
): [file: string, detail: Detail][] | undefined {
  const giveUp = (problem: string): undefined => {
    if (context.selects(record.file)) context.warn(record.file, ` ${problem}, so the generated file is reported`);
    else context.lose(record.file, problem);
  };
  if (record.map.code.length > MOST_CHARACTERS) {
    context.lose(record.file, TOO_LARGE);
    return [];
  }
  let sources: Source[];
  try {
    sources = sourcesOf(record.map.json, record.map.folder, context.root);
  } catch {
    return giveUp('its source map is broken');
  }
  // A component of macros alone, or with no script, has no mapping, and its map may not even name it.
  const isComponent = isComponentPath(record.file);
  if (isComponent && sources.every(({ mappings }) => mappings.length === 0))
    sources = sourcesOf(JSON.stringify({ version: 3, sources: [record.file], mappings: '' }), '', context.root);
  const generated = detailOf(record.layout, counts);
  let code: GeneratedCode | undefined;
  const parsed = (): GeneratedCode => {
    const text = withoutByteOrderMark(record.map.code);
    code ??= new GeneratedCode(text, languageOf(record.file).startsWith('ts') ? record.file : 'compiled.js', generated);
    return code;
  };

  const selected = sources.flatMap((source) =>
    source.file && context.selects(source.file) ? { ...source, file: source.file } : [],
  );
  const originals = selected.flatMap((source): [string, Detail][] => {
    const detail = countsOf(source, generated, parsed, source.file === record.file, context);
    return detail ? [[source.file, detail]] : [];
  });
  // A file of types alone rightly has no mapping.
  const isTypes =
    sources.some(({ file }) => file) && selected.every(({ text, content }) => (text ?? content) !== undefined);
  const hasCode = originals.some(([, { statements }]) => statements.length > 0);
  if (!isComponent && sources.every(({ mappings }) => mappings.length === 0) && (hasCode || !isTypes))
    return giveUp('its source map is broken');

  const missing = sources.filter((source) => isMissing(source, context));
  if (missing.length > 0 && !sources.some(({ file }) => file))
    return giveUp(`its source map names ${missing[0].name}, which cannot be found`);
  if (missing.length > 0)
    context.lose(
      record.file,
      `its source map names ${listSome(missing.map(({ name }) => name))}, which cannot be found`,
    );
  return originals;
}

/** Whether a source that leads to no file looks like one of the project's. Bundlers also name code of their own. */
function isMissing({ name, file, mappings, isIgnored }: Source, { root, selects }: Context): boolean {
  if (file || isIgnored || mappings.length === 0 || /[<\0]|\bwebpack\/|\bexternal |\bignored\||node_modules/.test(name))
    return false;
  const path = name.replace(/^[a-z][\w+.-]+:\/\/(?:@[^/]*\/)?[^/]*\/|\?.*/gi, '').replace(/^(?:\.{0,2}\/)+/, '');
  return !/^[a-z][\w+.-]+:/i.test(path) && /\.(?!json$)\w+$/.test(path) && selects(resolve(root, path));
}

function countsOf(
  source: Source & { file: string },
  generated: Detail,
  parsed: () => GeneratedCode,
  isAlone: boolean,
  { engine, warn, lose, stale, untraced }: Context,
): Detail | undefined {
  const { file, text, content, mappings } = source;
  const current = text ?? content;
  const moved = (): Detail | undefined =>
    mappings.length > 0 && !file.endsWith('.json') ? mapForward(generated, source) : undefined;
  if (current === undefined || !(isSourcePath(file) || isComponentPath(file))) return moved();
  if (current.length > MOST_CHARACTERS) return void lose(file, TOO_LARGE);

  try {
    const { layout, warnings, program, template } = layoutsOfSource(file, current, engine);

    for (const warning of warnings) warn(file, warning);
    if (!layout) return undefined;
    if (content !== undefined && !isSameText(content, current)) {
      if (stale) stale(file);
      else warn(file, ' it has changed since it was compiled, so it has no counts. Build it again');
      return uncounted(layout, template);
    }
    if (mappings.length === 0 && !isAlone) return uncounted(layout, template);
    const compiled = { generated: parsed(), mappings, isAlone };
    const onUntraced: OnUntraced = (part, span, isTraced) => untraced?.add(file, part, span, isTraced);
    const detail = match(layout, { ...scriptOf(file, current), program }, compiled, onUntraced);
    return template ? matchTemplate(detail, template, compiled, onUntraced) : detail;
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    warn(file, `${error.line}: ${error.message}, so the statements of its compiled code are reported`);
    return moved();
  }
}
