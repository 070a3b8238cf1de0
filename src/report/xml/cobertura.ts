/** Cobertura XML that is valid against coverage-04.dtd, a file at a time. */
import { relative } from 'node:path';
import { withUniqueNames } from '../../coverage/functions.ts';
import type { FileCoverage, FunctionCount, Tally } from '../../coverage/model.ts';
import { figuresOf, flooredPercent } from '../figures.ts';
import { type Member, packagesOf } from '../packages.ts';
import type { Report } from '../report.ts';
import { joinLines } from './lines.ts';
import { spelled, xmlText } from './text.ts';

export function* cobertura({ root, files }: Pick<Report, 'root' | 'files'>): Iterable<string> {
  const { lines, branches } = figuresOf(files);
  yield `<?xml version="1.0" ?>
<!DOCTYPE coverage SYSTEM "http://cobertura.sourceforge.net/xml/coverage-04.dtd">
<coverage lines-valid="${lines.found}" lines-covered="${lines.hit}" line-rate="${rate(lines)}" \
branches-valid="${branches.found}" branches-covered="${branches.hit}" branch-rate="${rate(branches)}" \
timestamp="${Date.now()}" complexity="0" version="0.1">
  <sources>
    <source>${xmlText(root)}</source>
  </sources>
  <packages>\n`;
  for (const { name, members } of packagesOf({ root, files })) {
    yield `    <package name="${xmlText(name)}" ${rates(members.map(({ file }) => file))}>\n      <classes>\n`;
    for (const member of members) yield classOf(member, root);
    yield '      </classes>\n    </package>\n';
  }
  yield '  </packages>\n</coverage>\n';
}

function rate(tally: Tally): number {
  return flooredPercent(tally) / 100;
}

function rates(files: FileCoverage[]): string {
  const { lines, branches } = figuresOf(files);
  return `line-rate="${rate(lines)}" branch-rate="${rate(branches)}" complexity="0"`;
}

function classOf({ file, absolute, name }: Member, root: string): string {
  // Jenkins refuses a class with one method twice. Names that differ may be spelled alike.
  const functions = withUniqueNames((file.functions ?? []).map((fn) => ({ ...fn, name: spelled(fn.name) })));
  return `        <class name="${xmlText(name)}" filename="${xmlText(relative(root, absolute))}" ${rates([file])}>
          <methods>
${functions.map(methodOf).join('')}          </methods>
          <lines>
${joinLines(file, lineOf)}          </lines>
        </class>\n`;
}

/** The DTD gives a method no count, so that is on its one line. */
function methodOf({ name, line, count }: FunctionCount): string {
  const ran = count > 0 ? 1 : 0;
  return `            <method name="${xmlText(name)}" signature="()V" line-rate="${ran}" branch-rate="${ran}" complexity="0">
              <lines>
                <line number="${line || 1}" hits="${count}"/>
              </lines>
            </method>\n`;
}

function lineOf(line: number, count: number, taken: number, arms: number): string {
  return arms === 0
    ? `            <line number="${line}" hits="${count}" branch="false"/>\n`
    : `            <line number="${line}" hits="${count}" branch="true" condition-coverage="${(taken / arms) * 100}% (${taken}/${arms})"/>\n`;
}
