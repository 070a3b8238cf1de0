import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, listSome } from '../../basics/messages.ts';
import { isBelow } from '../../basics/paths.ts';
import { say, warn } from '../../basics/stderr.ts';
import { headOfCheckout } from '../../change/git.ts';
import { repositoryAround } from '../../change/repository.ts';
import type { FileCoverage } from '../../coverage/model.ts';
import { outlineOf } from '../../remap/source-layout.ts';
import { changeText, placesAbout } from '../../report/change.ts';
import { print, STANDARD_OUTPUT, writeTo } from '../../report/output/destination.ts';
import type { Pieces, RenderOptions, Report } from '../../report/report.ts';
import { REPORTERS } from '../../report/reporters.ts';
import { unseenLine } from '../../report/unseen.ts';
import { isLcov } from '../../settings/outputs.ts';
import type { Output, OutputSettings } from '../../settings/settings.ts';
import { appendTo } from './append.ts';

const GITLAB_BYTES = 10 * 2 ** 20;

function renderOptions(report: Report, settings: OutputSettings, toStandardOutput: boolean): RenderOptions {
  const { NO_COLOR, FORCE_COLOR, TERM, COLUMNS, GITHUB_WORKSPACE } = process.env;
  const isTerminal = toStandardOutput && !!process.stdout.isTTY;
  const wantsColour = FORCE_COLOR ? !/^(?:0|false)$/.test(FORCE_COLOR) : isTerminal && TERM !== 'dumb';
  return {
    colour: toStandardOutput && !NO_COLOR && wantsColour,
    width: (toStandardOutput && ((isTerminal && process.stdout.columns) || Number(COLUMNS))) || Infinity,
    skipFull: settings.skipFull,
    groupBy: settings.groupBy,
    watermarks: settings.watermarks,
    strictLcov: settings.strictLcov,
    commitOf: () => headOfCheckout(report.root),
    repository:
      repositoryAround(report.root) ??
      (GITHUB_WORKSPACE && isBelow(GITHUB_WORKSPACE, report.root) ? GITHUB_WORKSPACE : undefined),
    outlineOf: (file) => outlineOf(file, resolve(report.root, file.path)),
  };
}

/** Writes every report, files first. Returns whether all could be written. */
export async function writeReports(whole: Report, settings: OutputSettings): Promise<boolean> {
  const outputs = settings.reports;
  const announced: string[] = [];
  const prints = ({ destination }: Output): boolean => destination.path === STANDARD_OUTPUT;
  let hasWrittenAll = true;
  for (const output of outputs.toSorted((a, b) => Number(prints(a)) - Number(prints(b)))) {
    const report = output.narrow?.(whole) ?? whole;
    const options = renderOptions(report, settings, prints(output));
    const render = (files: FileCoverage[]): Pieces => output.reporter.render({ ...report, files }, options);
    try {
      if (settings.append && isLcov(output)) await appendTo(output.destination, report.root, report.files, render);
      else await writeTo(output.destination, render(report.files));
      if (
        output.reporter === REPORTERS.cobertura &&
        !prints(output) &&
        statSync(output.destination.path).size > GITLAB_BYTES
      )
        warn(
          `${output.destination.name} is larger than 10 MiB, so GitLab will ignore it. Write one for each package, with --include`,
        );
      if (output.isAnnounced) announced.push(output.destination.name);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      say(error.message);
      hasWrittenAll = false;
    }
  }
  if (whole.change || whole.comparison) {
    // Standard output may be taken by a report that a program will read.
    const isTaken = outputs.some((output) => prints(output) && !output.reporter.prose);
    await print(changeText(whole), isTaken ? process.stderr : process.stdout);
  }
  if (announced.length > 0) say(`wrote ${listSome(announced)}`);
  return hasWrittenAll;
}

/** Ends with what the gates did not look at, whether they passed or not. */
export function tellFailures(report: Report): void {
  for (const { passed, text, about } of report.verdicts) if (!passed) say(text, placesAbout(about, report));
  const unseen = unseenLine(report.unseen);
  if (unseen) say(unseen);
}
