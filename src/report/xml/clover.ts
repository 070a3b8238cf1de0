/** Clover XML in istanbul's dialect, a file at a time. */
import { type Figures, figuresOf } from '../figures.ts';
import { type Member, packagesOf } from '../packages.ts';
import type { Report } from '../report.ts';
import { joinLines } from './lines.ts';
import { xmlText } from './text.ts';

export function* clover({ root, files }: Pick<Report, 'root' | 'files'>): Iterable<string> {
  const packages = packagesOf({ root, files });
  const figures = figuresOf(files);
  const { lines, branches, functions } = figures;
  const now = Date.now();
  yield `<?xml version="1.0" encoding="UTF-8"?>
<coverage generated="${now}" clover="3.2.0">
  <project timestamp="${now}" name="All files">
    <metrics ${metrics(figures)} elements="${lines.found + branches.found + functions.found}" \
coveredelements="${lines.hit + branches.hit + functions.hit}" complexity="0" loc="${lines.found}" \
ncloc="${lines.found}" packages="${packages.length}" files="${files.length}" classes="${files.length}"/>\n`;
  // The files of a sole folder stand in the project itself.
  const isGrouped = packages.length > 1;
  for (const { name, members } of packages) {
    if (isGrouped) {
      yield `    <package name="${xmlText(name)}">\n`;
      yield `      <metrics ${metrics(figuresOf(members.map(({ file }) => file)))}/>\n`;
    }
    for (const member of members) yield fileOf(member, isGrouped ? '      ' : '    ');
    if (isGrouped) yield '    </package>\n';
  }
  yield '  </project>\n</coverage>\n';
}

function metrics({ lines, branches, functions }: Figures): string {
  return (
    `statements="${lines.found}" coveredstatements="${lines.hit}" ` +
    `conditionals="${branches.found}" coveredconditionals="${branches.hit}" ` +
    `methods="${functions.found}" coveredmethods="${functions.hit}"`
  );
}

function fileOf({ file, absolute, name }: Member, indent: string): string {
  const opening = `${indent}  <line num="`;
  const lines = joinLines(file, (line, count, taken, arms) =>
    arms === 0
      ? `${opening}${line}" count="${count}" type="stmt"/>\n`
      : `${opening}${line}" count="${count}" type="cond" truecount="${taken}" falsecount="${arms - taken}"/>\n`,
  );
  return `${indent}<file name="${xmlText(name)}" path="${xmlText(absolute)}">
${indent}  <metrics ${metrics(figuresOf([file]))}/>
${lines}${indent}</file>\n`;
}
