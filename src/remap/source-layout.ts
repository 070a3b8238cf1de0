/** Layouts of source files that are not being loaded. */

import { readFileSync, statSync } from 'node:fs';
import type { Program } from 'oxc-parser';
import { isComponentPath, isSourcePath } from '../basics/paths.ts';
import { detailOf, layoutOfDetail } from '../coverage/from-layout.ts';
import type { Outline } from '../coverage/function-rows.ts';
import type { Detail, FileCoverage } from '../coverage/model.ts';
import { tallyOf } from '../coverage/totals.ts';
import { type EngineChoice, instrument, measures, withoutByteOrderMark } from '../instrument/instrument.ts';
import { type Instrumented, type Layout, ParseError } from '../instrument/layout/layout.ts';
import { packLayout } from '../instrument/layout/packed.ts';
import { declaredKind } from '../runtime/declared-kind.ts';
import { type Template, templateOf, withTemplate } from './template.ts';

/** A program's text, and a path whose extension tells its syntax. */
export interface Script {
  text: string;
  path: string;
  /** Its tree, if that is at hand. */
  program?: Program;
  /** Only a component has them. */
  blocks?: ScriptBlock[];
}

/** The offsets of a `<script>` tag and of its code. */
export interface ScriptBlock {
  tag: number;
  start: number;
  end: number;
  /** Whether it runs for each instance, and not once for the module. */
  isInstance: boolean;
}

/** Comments are matched too, so that a script inside one is passed over. */
const SCRIPT_BLOCK =
  /<!--[\s\S]*?-->|(^[ \t]*|(?<=>))(<script(?=[\s>])(?:"[^"]*"|'[^']*'|[^"'>])*>)(?<!\/>)([\s\S]*?)<\/script\s*>/gm;

/** Of a component, this is its `<script>` blocks, each in its place, with all else blanked. */
export function scriptOf(file: string, source: string): Script {
  if (!isComponentPath(file)) return { text: source, path: file };
  const blank = (part: string): string => part.replace(/./g, ' ');
  let [text, extension] = ['', 'js'];
  const blocks: ScriptBlock[] = [];
  for (const { 1: indent, 2: tag, 3: code, index } of source.matchAll(SCRIPT_BLOCK)) {
    if (!tag || /\stype=["']?(?!["']|module|\w+\/(?:java|type)script)/.test(tag)) continue;
    const start = index + indent.length + tag.length;
    const names = tag.replace(/=\s*(["'])(?!module\1).*?\1/gs, '');
    const isInstance = file.endsWith('.vue') ? /\ssetup\b/.test(names) : !/\s(?:context=["']?)?module\b/.test(names);
    blocks.push({ tag: start - tag.length, start, end: start + code.length, isInstance });
    const gap = blank(source.slice(text.length, start));
    // Semicolons part two blocks. The first is lost if its block ends in a comment.
    text += `${text ? `;${gap.slice(1, -1)};` : gap}${code}`;
    extension = /\slang=["']?(tsx?|jsx)\b/.exec(tag)?.[1] ?? (/\slang=["']?typescript/.test(tag) ? 'ts' : extension);
  }
  return { text, path: `${file}.${extension}`, blocks };
}

export interface SourceLayouts extends Pick<Instrumented, 'layout' | 'warnings' | 'program'> {
  /** With `--measure templates`. It is no part of `layout`. */
  template?: Template;
}

/** Throws a ParseError for what is not a program. */
export function layoutsOfSource(file: string, source: string, engine: EngineChoice): SourceLayouts {
  const { text, path } = scriptOf(file, source);
  const kind = isComponentPath(file) ? 'module' : declaredKind(file);
  const script = instrument(text, { path, kind, engine, isForLayout: true });
  if (!script.layout || !isComponentPath(file) || !measures(engine, 'templates')) return script;
  try {
    const template = templateOf(file, withoutByteOrderMark(source), engine);
    return { ...script, template, warnings: [...script.warnings, ...template.warnings] };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return { ...script, warnings: [...script.warnings, ` its markup is not counted: ${error.message}`] };
  }
}

/** The counts of a file of which nothing ran. */
export function uncounted(layout: Layout, template: Template | undefined): Detail {
  const script = detailOf(packLayout(layout));
  return template ? withTemplate(script, detailOf(packLayout(template.layout)), template) : script;
}

/** The very layout that loading the file gives it. Throws a ParseError for what is not a program. */
export function layoutOfSource(
  file: string,
  source: string,
  engine: EngineChoice,
): Pick<Instrumented, 'layout' | 'warnings'> {
  const { layout, template, warnings } = layoutsOfSource(file, source, engine);
  return { layout: layout && template ? layoutOfDetail(uncounted(layout, template)).layout : layout, warnings };
}

/** The outline of a file that came from a tracefile without end lines, if its source is at `path`. */
export function outlineOf(file: FileCoverage, path: string): Outline | undefined {
  if (tallyOf(file, 'statements') || !isSourcePath(path)) return undefined;
  if (!file.functions?.some(({ endLine }) => endLine === 0)) return undefined;
  try {
    // A tracefile can name anything, a pipe included.
    const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
    return isFile ? layoutOfSource(path, readFileSync(path, 'utf8'), 'fast').layout : undefined;
  } catch {
    return undefined;
  }
}
