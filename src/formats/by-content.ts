/** Tells Cobertura, JaCoCo, Clover and Go profiles, whose names vary, from the other files of a folder. */
import { basename } from 'node:path';
import { headOf } from './head.ts';
import type { Format } from './origin.ts';
import { startsLikeGoProfile, XML_FORMATS } from './table.ts';

const MAY_HOLD_COVERAGE = /(?:\.(?:xml|out|txt|cov|cover|coverprofile|prof|profile)|^cover[^.]*)(?:\.gz)?$/i;
const USUAL_NAME =
  /^(?:(?:.*[.-])?(?:cobertura|clover|jacoco(?:TestReport)?)|(?:cobertura-)?coverage)\.xml|^cover(?:age)?\.out/;

interface Known {
  path: string;
  format?: Format;
  head: string;
}

/** Of the files of one folder. Jest and PHPUnit write one run as both Cobertura and Clover, and it counts once. */
export function knownByContent(paths: readonly string[], isFresh: (path: string) => boolean): string[] {
  const known = paths.filter((path) => MAY_HOLD_COVERAGE.test(basename(path)) && isFresh(path)).flatMap(examine);
  const isCopy = ({ format, head }: Known): boolean =>
    format === 'clover' && known.some((other) => other.format === 'cobertura' && nameSameFiles(head, other.head));
  return known.filter((file) => !isCopy(file)).map(({ path }) => path);
}

function examine(path: string): Known[] {
  let head = '';
  try {
    head = headOf(path);
  } catch {
    // It is judged by its name.
  }
  const format = formatOf(head);
  // One that broke off before it said what it is may be a lost shard, so it is taken, and the reader names it.
  const isLost =
    USUAL_NAME.test(basename(path)) && /^\s*(?:<[?!][^>]*>\s*)*(?:<[^>]*|<(?:coverage|report)\b[^>]*>\s*)?$/.test(head);
  return format || isLost ? [{ path, format, head }] : [];
}

function formatOf(head: string): Format | undefined {
  if (startsLikeGoProfile(head)) return 'go';
  // A test's output, quoted in its results, is no tracefile.
  const root = /^\s*</.test(head) && /<([\w:-]+)/.exec(head.replace(/<!--[\s\S]*?(?:-->|$)/g, ''))?.[1];
  return XML_FORMATS.find((xml) => xml.root === root && xml.signature.test(head))?.format;
}

/** Only their starts are at hand, so one may name more files than the other. */
function nameSameFiles(clover: string, cobertura: string): boolean {
  const namesIn = (head: string, pattern: RegExp): Set<string> =>
    new Set(Array.from(head.matchAll(pattern), ([, path]) => path.split(/[/\\]/).at(-1) ?? ''));
  const [fewer, more] = [
    namesIn(clover, /<file\s[^<>]*?\bname=["']([^"']+)["']/g),
    namesIn(cobertura, /\sfilename=["']([^"']+)["']/g),
  ].sort((a, b) => a.size - b.size);
  return fewer.size > 0 && [...fewer].every((name) => more.has(name));
}
