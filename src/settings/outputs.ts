/** Decides which reports go where, and refuses destinations that look like a slip. */

import { join } from 'node:path';
import { decodeFile } from '../basics/encoding.ts';
import { InputError } from '../basics/messages.ts';
import { isNamedLikeSource, startsLikeTracefile } from '../formats/identify.ts';
import { destinationOf, headOf, STANDARD_OUTPUT } from '../report/output/destination.ts';
import { GROUPINGS } from '../report/report.ts';
import { findReporter, REPORTERS, type Reporter } from '../report/reporters.ts';
import type { Job } from './job.ts';
import { didYouMean } from './option-values.ts';
import type { Values } from './options.ts';
import type { Output, OutputSettings } from './settings.ts';

export function outputSettings(values: Values, flags: Values): OutputSettings {
  const folder = values['report-dir'];
  return {
    reports: [],
    folder,
    takesRunnerReports: !values.reporter && !values.silent,
    isSilent: !!values.silent,
    append: !!values.append,
    skipFull: !!values['skip-full'],
    strictLcov: !!values['strict-lcov'],
    watermarks: values.watermarks,
    groupBy: GROUPINGS.find((name) => name === values['group-by']),
    indexes: {
      paths: values.index ?? [join(folder ?? 'coverage', 'tests.index')],
      namedBy: values.index && (flags.index ? 'flag' : 'setting'),
    },
    istanbul: !!values.istanbul,
  };
}

export function isLcov({ reporter }: Output): boolean {
  return reporter.render === REPORTERS.lcov.render;
}

/** To nyc and c8, `none` is a reporter that writes nothing. */
export function isKnownReporter(name: string): boolean {
  return name === 'none' || !!reporterCalled(name);
}

export function reporterCalled(name: string): Reporter | undefined {
  return findReporter(name === 'html-spa' ? 'html' : name);
}

export function chooseOutputs(form: Job, values: Values, flags: Values): Output[] {
  const own = form.kind === 'script' ? [form.output === STANDARD_OUTPUT ? 'summary' : `lcov=${form.output}`] : [];
  const asked = values.silent
    ? []
    : (values.reporter ?? (form.kind === 'script' ? [] : [form.kind === 'tracefile' ? 'summary' : 'table']));
  const outputs: Output[] = [];
  for (const text of [...own, ...asked.filter((name) => name !== 'none')]) {
    const output = parseOutput(text, values['report-dir'] ?? 'coverage');
    const rivals = outputs.filter(({ destination }) => destination.path === output.destination.path);
    if (rivals.some(({ reporter }) => reporter.render === output.reporter.render)) continue;
    if (rivals.length > 0 && !output.destination.inPlace)
      throw new InputError(`two reports would be written to ${output.destination.name}`);
    outputs.push(output);
  }
  if (flags.append && !outputs.some(isLcov))
    throw new InputError('--append needs an LCOV file to add to, as in: -r lcov=out.lcov');
  if (values.append) for (const { destination } of outputs.filter(isLcov)) checkReplaceable(destination.name);
  return values['skip-empty'] ? outputs.map(withoutEmptyFiles) : outputs;
}

function withoutEmptyFiles(output: Output): Output {
  if (output.reporter !== REPORTERS.table && output.reporter !== REPORTERS.html) return output;
  return {
    ...output,
    narrow: (report) => ({ ...report, files: report.files.filter(({ lines }) => lines.numbers.length > 0) }),
  };
}

function parseOutput(text: string, folder: string): Output {
  const [name, given] = text.split(/=(.*)/s);
  const reporter = reporterCalled(name);
  const names = Object.keys(REPORTERS);
  if (!reporter)
    throw new InputError(`unknown reporter "${name}". ${didYouMean(name, names, `There are: ${names.join(', ')}`)}`);
  if (given === '') throw new InputError(`--reporter ${text} needs a file after the "=", or "-" for standard output`);
  if (given && isNamedLikeSource(given))
    throw new InputError(`will not write a report to ${given}, which is named like source code`);
  return {
    reporter,
    destination: destinationOf(given ?? (reporter.file ? join(folder, reporter.file) : STANDARD_OUTPUT)),
    isAnnounced: (!given && !!reporter.file) || (reporter === REPORTERS.html && given !== STANDARD_OUTPUT),
  };
}

export function textAtStartOf(path: string): string {
  return decodeFile(headOf(path) ?? Buffer.alloc(0));
}

export function checkReplaceable(path: string): void {
  const head = textAtStartOf(path);
  if (head.trim() !== '' && !startsLikeTracefile(head)) {
    throw new InputError(`will not overwrite ${path}, which is not an LCOV file. Choose another name, or remove it`);
  }
}
