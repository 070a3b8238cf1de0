/** One self-contained page. Sources go in as compressed blocks, which the page unpacks when a file is opened. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { joinRanges } from '../../coverage/lines.ts';
import { ALL_MEASURES, type FileCoverage, type Tally } from '../../coverage/model.ts';
import { tallyOf } from '../../coverage/totals.ts';
import type { Render, RenderOptions, Report } from '../report.ts';
import { describeUnseen } from '../unseen.ts';
import { blocksOf } from './blocks.ts';
import { BLOCK_ID, type FileEntry, INDEX_ID, type Index, type Ratio } from './data.ts';
import { testBlocksOf } from './test-blocks.ts';
import { worstFunctions } from './worst-functions.ts';

const ratio = ({ hit, found }: Tally): Ratio => [hit, found];

export const html: Render = async function* (report, options) {
  const asset = (name: string): string => readFileSync(new URL(name, import.meta.url), 'utf8');
  const script = asset('page.js');
  const digest = process.getBuiltinModule('node:crypto').createHash('sha256').update(script).digest('base64');
  yield `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${digest}'; style-src 'unsafe-inline'; img-src data:">
<title>Coverage</title>
<link rel="icon" href="data:,">
<style>${asset('page.css')}</style>
<noscript>This report needs JavaScript. If a CI server blocks it, download the file and open it.</noscript>
`;
  const measured = new Set(report.files);
  const unloaded = report.change?.files.map(({ file }) => file).filter((file) => !measured.has(file)) ?? [];
  const entries: FileEntry[] = [];
  let block = 0;
  for await (const { files, packed } of blocksOf([...report.files, ...unloaded], report)) {
    for (const [place, file] of files.entries()) entries.push(entryOf(file, [block, place], measured.has(file)));
    yield blockElement(BLOCK_ID + block++, packed);
  }
  if (report.tests) {
    const paths = report.files.map(({ path }) => path);
    for (const [id, packed] of testBlocksOf(paths, report.tests)) yield blockElement(id, packed);
  }
  // Without `<`, no path or name can end the element.
  const index = JSON.stringify({
    ...indexOf(report, entries, options),
    watermarks: options.watermarks?.lines,
  }).replaceAll('<', '\\u003c');
  yield `<script type="application/json" id="${INDEX_ID}">${index}</script>\n<body><script>${script}</script>\n`;
};

function blockElement(id: string, packed: Buffer): string {
  return `<script type="application/gzip" id="${id}">${packed.toString('base64')}</script>\n`;
}

function optionalRatio(tally: Tally | undefined): Ratio | undefined {
  return tally && ratio(tally);
}

function entryOf(file: FileCoverage, block: FileEntry['block'], isMeasured: boolean): FileEntry {
  const entry: FileEntry = { path: file.path, block, unloaded: isMeasured ? undefined : true };
  for (const measure of ALL_MEASURES) entry[measure] = optionalRatio(tallyOf(file, measure));
  return entry;
}

function indexOf(
  { root, files, verdicts, change, changedBranches, absent, comparison, tests, missing, unseen, command }: Report,
  entries: FileEntry[],
  options: RenderOptions,
): Index {
  return {
    project: basename(root),
    about: {
      date: Number(process.env.SOURCE_DATE_EPOCH) * 1000 || Date.now(),
      commit: options.commitOf(),
      command,
    },
    files: entries,
    functions: worstFunctions(files, options),
    hasTests: tests && true,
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
    changedBranches: changedBranches && {
      arms: ratio(changedBranches.tally),
      files: changedBranches.missed.map(({ path, lines }) => ({ path, missed: joinRanges(lines) })),
    },
    absent,
    missing,
    unseen: describeUnseen(unseen),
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
