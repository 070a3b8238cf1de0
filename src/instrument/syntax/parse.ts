import { createRequire } from 'node:module';
import type { Node, ParseResult, ParserOptions, Program } from 'oxc-parser';
import visitorKeys from 'oxc-parser/src-js/generated/visit/keys';
import { type ModuleKind, ParseError } from '../layout/layout.ts';
import { oxcAddon } from './addons.ts';
import { Positions } from './positions.ts';

export interface Comment {
  value: string;
  start: number;
  end: number;
}

export interface Parsed {
  program: Program;
  comments: Comment[];
  module: ParseResult['module'];
}

type ParseSync = (path: string, source: string, options: ParserOptions) => ParseResult;

let addon: { parseSync: ParseSync } | undefined;

function parseWithPackage(...values: Parameters<ParseSync>): ParseResult {
  const oxc: typeof import('oxc-parser') = createRequire(import.meta.url)('#packages/oxc-parser/src-js/index.js');
  return oxc.parseSync(...values);
}

/** The addon gives the tree as JSON. */
function parseWithAddon(...values: Parameters<ParseSync>): ParseResult {
  addon ??= oxcAddon<{ parseSync: ParseSync }>('parser');
  const { program, module, comments, errors } = addon.parseSync(...values);
  return { program: JSON.parse(program as unknown as string).node, module, comments, errors };
}

/** From this size up, oxc's binary hand-over of the tree repays its set-up. */
const RAW_TRANSFER_CHARACTERS = 2 ** 20;
/** oxc's JSON hand-over recurses in native code, and ends the process at about twice this depth. */
const MAX_CHAIN = 25_000;

export function languageOf(path: string): 'js' | 'jsx' | 'ts' | 'tsx' {
  return /\.[cm]?ts$/.test(path) ? 'ts' : path.endsWith('.tsx') ? 'tsx' : path.endsWith('.jsx') ? 'jsx' : 'js';
}

/** Where the kind of module is not known, each is tried. */
export function parse(source: string, path: string, kind?: ModuleKind, showSemanticErrors = false): Parsed {
  const language = languageOf(path);
  const lang = language === 'js' ? 'jsx' : language;
  const sourceTypes = new Set([kind ?? 'unambiguous', 'commonjs', 'module'] as const);
  let failure: ParseError | undefined;
  for (const sourceType of sourceTypes) {
    const result = parseAs(source, path, { lang, sourceType, preserveParens: false, showSemanticErrors });
    const error = result.errors.find(({ severity }) => severity === 'Error');
    if (!error) return { program: result.program, comments: result.comments, module: result.module };
    failure ??= new ParseError(error.message, new Positions(source).line(error.labels[0]?.start ?? 0));
  }
  throw failure;
}

/** Throws also for what parses and still cannot load, such as a name that is declared twice. */
export function checkProgram(source: string, path: string): void {
  parse(source, path, undefined, true);
}

function parseAs(source: string, path: string, options: ParserOptions): ParseResult {
  const tooDeep = source.length > 2 * MAX_CHAIN && longestChain(source) > MAX_CHAIN;
  if (tooDeep || source.length >= RAW_TRANSFER_CHARACTERS) {
    try {
      return parseWithPackage(path, source, { ...options, rawTransfer: true });
    } catch {
      // Not on this platform, out of address space, or a tree too deep for the JavaScript stack.
      if (tooDeep) throw new RangeError(`an expression has more than ${MAX_CHAIN} operands`);
    }
  }
  return parseWithAddon(path, source, options);
}

/** An upper bound on the operators in one expression, found without parsing. */
function longestChain(source: string): number {
  let longest = 0;
  for (let start = 0, end = 0; end >= 0; start = end + 1) {
    end = source.indexOf(';', start);
    if ((end < 0 ? source.length : end) - start <= MAX_CHAIN) continue;
    const operators = source.slice(start, end < 0 ? undefined : end).match(/[-+*/%^<>?.]|[|&]+/g);
    longest = Math.max(longest, operators?.length ?? 0);
  }
  return longest;
}

export interface Visit<N = Node> {
  node: N;
  parent: Visit | undefined;
}

/** Visits nodes in source order, without recursion. `enter` returns whether to go into the node. */
export function walk(root: Node, enter: (visit: Visit) => boolean): void {
  walkAs<Visit>(root, enter, (node, parent) => ({ node, parent }));
}

/** `visitOf` makes the visit of a node, or passes it over. */
export function walkAs<V extends Visit>(
  root: Node,
  enter: (visit: V) => boolean,
  visitOf: (node: Node, parent: V | undefined) => V | undefined,
): void {
  const pending = [visitOf(root, undefined)];
  for (let visit = pending.pop(); visit; visit = pending.pop()) {
    if (!enter(visit)) continue;
    const fields = visit.node as unknown as Record<string, Node | (Node | null)[] | null | undefined>;
    const keys = visitorKeys[visit.node.type];
    for (let k = keys.length - 1; k >= 0; k--) {
      const child = fields[keys[k]];
      if (!Array.isArray(child)) {
        const next = child && visitOf(child, visit);
        if (next) pending.push(next);
        continue;
      }
      for (let i = child.length - 1; i >= 0; i--) {
        const node = child[i];
        const next = node && visitOf(node, visit);
        if (next) pending.push(next);
      }
    }
  }
}
