/** One self-contained page. Sources go in as compressed blocks, which the page unpacks when a file is opened. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type FunctionRow, functionRows, roughFunctionRows } from '../../coverage/function-rows.ts';
import { joinRanges, toList } from '../../coverage/lines.ts';
import { type FileCoverage, MEASURES, type Tally } from '../../coverage/model.ts';
import { tallyOf } from '../../coverage/totals.ts';
import type { Render, RenderOptions, Report } from '../report.ts';
import {
  BLOCK_ID,
  type FileBody,
  type FileEntry,
  type FunctionEntry,
  INDEX_ID,
  type Index,
  type Ratio,
} from './data.ts';
import { missedStretches, notesOf } from './misses.ts';
import { sourceReader } from './source.ts';

const BLOCK_CHARACTERS = 2 ** 18;
/** Enough to fill the list of functions for the whole project, and for any folder. */
const WORST_OVERALL = 200;
const WORST_IN_A_FILE = 3;
const EXACT_FILES = 100;

const ratio = ({ hit, found }: Tally): Ratio => [hit, found];
const missedOf = ({ lines }: FunctionEntry): number => lines[1] - lines[0];

export const html: Render = function* (report, options) {
  const asset = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8');
  const script = asset('page.js');
  const digest = process.getBuiltinModule('node:crypto').createHash('sha256').update(script).digest('base64');
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${digest}' 'unsafe-eval'; style-src 'unsafe-inline'; img-src data:">
<title>Coverage</title>
<link rel="icon" href="data:,">
<style>${asset('page.css')}</style>
<noscript>This report needs JavaScript. If a CI server blocks it, download the file and open it.</noscript>
`;
  const measured = new Set(report.files);
  const unloaded = report.change?.files.map(({ file }) => file).filter((file) => !measured.has(file)) ?? [];
  const entries: FileEntry[] = [];
  const bodyOf = bodyMaker(report);
  let bodies: string[] = [];
  let size = 0;
  let block = 0;
  const all = [...report.files, ...unloaded];
  for (const file of all) {
    const entry: FileEntry = {
      path: file.path,
      block: [block, bodies.length],
      unloaded: measured.has(file) ? undefined : true,
    };
    for (const measure of MEASURES) entry[measure] = optionalRatio(tallyOf(file, measure));
    entries.push(entry);
    bodies.push(JSON.stringify(bodyOf(file)));
    size += bodies[bodies.length - 1].length;
    if (size < BLOCK_CHARACTERS && entries.length < all.length) continue;
    const packed = process.getBuiltinModule('node:zlib').gzipSync(`[${bodies}]`, { level: 1 });
    yield `<script type="application/gzip" id="${BLOCK_ID}${block++}">${packed.toString('base64')}</script>\n`;
    [bodies, size] = [[], 0];
  }
  // Without `<`, no path or name can end the element.
  const index = JSON.stringify(indexOf(report, entries, options)).replaceAll('<', '\\u003c');
  yield `<script type="application/json" id="${INDEX_ID}">${index}</script>\n<body><script>${script}</script>\n`;
};

function optionalRatio(tally: Tally | undefined): Ratio | undefined {
  return tally && ratio(tally);
}

function bodyMaker({ root, change, comparison }: Report): (file: FileCoverage) => FileBody {
  const changes = new Map(change?.files.map((changed) => [changed.file.path, changed]));
  const sourceOf = sourceReader(root);
  const losses = new Map(comparison?.files.map(({ path, lost }) => [path, lost]));
  return (file) => ({
    ...sourceOf(file),
    numbers: toList(file.lines.numbers),
    counts: toList(file.lines.counts),
    missed: missedStretches(file),
    notes: notesOf(file),
    changed: changes.get(file.path)?.changed ?? [],
    missedChanged: changes.get(file.path)?.missed ?? [],
    lost: losses.get(file.path) ?? [],
  });
}

/** Rough rows pick the files that hold the worst functions, and only those get exact ones. */
function worstFunctions(files: FileCoverage[], { outlineOf }: RenderOptions): FunctionEntry[] {
  const ranked = (rowsByFile: FunctionRow[][]): FunctionEntry[] =>
    rowsByFile
      .flatMap((rows, file) =>
        rows
          .filter(({ hit, found }) => hit < found)
          .map((row) => ({ file, name: row.name, line: row.line, lines: ratio(row) })),
      )
      .sort((a, b) => missedOf(b) - missedOf(a));
  const rows = files.map((file) => (file.lines.counts.includes(0) ? roughFunctionRows(file) : []));
  const worstFiles = [...new Set(ranked(rows).map(({ file }) => file))];
  for (const index of worstFiles.slice(0, EXACT_FILES))
    rows[index] = functionRows(files[index], outlineOf(files[index]));
  const listed = new Uint32Array(files.length);
  return ranked(rows).filter(({ file }, rank) => listed[file]++ < WORST_IN_A_FILE || rank < WORST_OVERALL);
}

function indexOf(
  { root, files, verdicts, change, comparison }: Report,
  entries: FileEntry[],
  options: RenderOptions,
): Index {
  return {
    project: basename(root),
    files: entries,
    functions: worstFunctions(files, options),
    verdicts: verdicts.map(({ passed, text }) => ({ passed, text })),
    change: change && {
      lines: ratio(change.tally),
      files: change.files.map(({ file, changed, tally, missed }) => ({
        path: file.path,
        lines: ratio(tally),
        first: missed[0] ?? changed[0],
        missed: joinRanges(missed),
      })),
    },
    baseline: comparison && {
      before: ratio(comparison.before),
      after: ratio(comparison.after),
      files: comparison.files.map(({ path, before, after, lost }) => ({
        path,
        before: optionalRatio(before),
        after: optionalRatio(after),
        lost: joinRanges(lost),
      })),
    },
  };
}
