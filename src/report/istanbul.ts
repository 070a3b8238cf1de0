/** The formats that istanbul-reports writes. */
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { FileCoverageData, Range } from 'istanbul-lib-coverage';
import { printable } from '../basics/messages.ts';
import { armsByLine } from '../coverage/branches.ts';
import type { BranchDetail, Detail, FileCoverage, Span } from '../coverage/model.ts';
import type { Render } from './report.ts';

type Attributes = Record<string, unknown>;
interface XmlWriter {
  openTag(name: string, attributes?: Attributes): void;
  inlineTag(name: string, attributes?: Attributes | null, content?: string): void;
}

export function throughIstanbul(name: 'json' | 'json-summary' | 'cobertura' | 'clover' | 'teamcity'): Render {
  return ({ root, files }) => {
    const require = createRequire(import.meta.url);
    const { createCoverageMap }: typeof import('istanbul-lib-coverage') = require('istanbul-lib-coverage');
    const { createContext }: typeof import('istanbul-lib-report') = require('istanbul-lib-report');
    const reports: typeof import('istanbul-reports') = require('istanbul-reports');

    const coverageMap = createCoverageMap();
    for (const file of files) coverageMap.addFileCoverage(toIstanbul(file, resolve(root, file.path)));
    const pieces: string[] = [];
    const content = {
      write: (text: string) => pieces.push(text),
      println: (text: string) => pieces.push(`${text}\n`),
      close() {},
    };
    const context = createContext({ coverageMap });
    // The published types misspell this method.
    const xml = (context as unknown as { getXMLWriter(content: unknown): XmlWriter }).getXMLWriter(content);
    Object.defineProperties(context, {
      writer: { value: { writeFile: () => content } },
      getXMLWriter: { value: () => escaping(xml, name === 'cobertura') },
    });
    reports.create(name, { projectRoot: root } as never).execute(context);
    return pieces;
  };
}

/** istanbul's XML writer escapes nothing, and its Cobertura reporter only the `name` attributes. */
function escaping(xml: XmlWriter, escapesNames: boolean): XmlWriter {
  const entities: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
  const text = (value: unknown): string =>
    printable(String(value)).replace(/[&<>"]/g, (character) => entities[character]);
  const all = (attributes?: Attributes | null): Attributes =>
    Object.fromEntries(
      Object.entries(attributes ?? {}).map(([key, value]) => [
        key,
        escapesNames && key === 'name' ? printable(String(value)) : text(value),
      ]),
    );
  const { openTag, inlineTag } = xml;
  return Object.assign(xml, {
    openTag: (tag: string, attributes?: Attributes) => openTag.call(xml, tag, all(attributes)),
    inlineTag: (tag: string, attributes?: Attributes | null, content?: string) =>
      inlineTag.call(xml, tag, all(attributes), content && text(content)),
  });
}

function toIstanbul(file: FileCoverage, path: string): FileCoverageData {
  const { statements, functions, branches } = file.detail ?? detailFromLines(file);
  const range = (span: Span | null): Range =>
    (span
      ? { start: { line: span[0], column: span[1] }, end: { line: span[2], column: span[3] } }
      : { start: {}, end: {} }) as Range;
  const indexed = <T, U>(items: T[], convert: (item: T) => U): Record<string, U> =>
    Object.fromEntries(items.map((item, i) => [i, convert(item)]));
  // A block number is a branch's key, unless merging has made two branches share one.
  const keyed = new Set(branches.map(({ block }) => block)).size === branches.length;
  const byBlock = <U>(convert: (branch: BranchDetail) => U): Record<string, U> =>
    Object.fromEntries(branches.map((branch, i) => [keyed ? branch.block : i, convert(branch)]));
  return {
    path,
    statementMap: indexed(statements, ({ span }) => range(span)),
    fnMap: indexed(functions, ({ name, declaration, body }) => ({
      name,
      decl: range(declaration),
      loc: range(body),
      line: body[0],
    })),
    branchMap: byBlock(({ kind, span, arms }) => ({
      loc: range(span),
      type: kind,
      locations: arms.map((arm) => range(arm.span)),
      line: span[0],
    })),
    s: indexed(statements, ({ count }) => count),
    f: indexed(functions, ({ count }) => count),
    b: byBlock(({ arms }) => arms.map(({ count }) => count)),
  };
}

/** LCOV has no columns, so each line stands for one statement. */
function detailFromLines({ lines, functions = [], branches }: FileCoverage): Detail {
  const spanOf = (line: number, endLine = 0): Span => [line || 1, 0, endLine || line || 1, 0];
  const grouped: BranchDetail[] = [];
  for (const [line, arms] of armsByLine(branches)) {
    arms.forEach(({ block, taken }, i) => {
      if (i === 0 || arms[i - 1].block !== block)
        grouped.push({ kind: 'branch', span: spanOf(line), block: grouped.length, arms: [] });
      grouped[grouped.length - 1].arms.push({ span: spanOf(line), count: Math.max(taken, 0) });
    });
  }
  return {
    statements: Array.from(lines.numbers, (line, i) => ({ span: spanOf(line), count: lines.counts[i] })),
    functions: functions.map(({ name, line, endLine, count }) => ({
      name,
      declaration: spanOf(line),
      body: spanOf(line, endLine),
      count,
    })),
    branches: grouped,
  };
}
