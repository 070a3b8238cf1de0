/** What a bundler's name for a module says of it. */
import { isComponentPath, isSourcePath } from '../basics/paths.ts';

/** Svelte reserves names that start with `$`, and its runes must stand bare. */
const COMPILED_FIRST = /\.svelte(?:\.[^/]+)?\.[jt]s$/;
/** With these, a module's text is the bundler's own. */
const NOT_CODE = /(?:^|&)(?:(?:raw|url|(?:shared)?worker)(?:[&=]|$)|commonjs-)/;
const NOT_SCRIPT = /(?:^|&)type=(?:style|template|custom)/;

const NOT_SCRIPT_OR_MARKUP = /(?:^|&)type=(?:style|custom)/;

/** The file whose code a module is, if it is any. `hasMarkup` says that compiled markup is code too. */
export function fileOfModule(id: string, hasMarkup: boolean): string | undefined {
  const [file, query = ''] = id.split('?', 2);
  return (isSourcePath(file) ||
    (isComponentPath(file) && !(hasMarkup ? NOT_SCRIPT_OR_MARKUP : NOT_SCRIPT).test(query))) &&
    !NOT_CODE.test(query) &&
    !id.startsWith('\0')
    ? file
    : undefined;
}

/** Whether a module is one of Svelte's that is no component. */
export function hasRunes(id: string): boolean {
  return COMPILED_FIRST.test(id.split('?')[0]);
}

/** Whether counters can go into the file's own text. Otherwise they go into what its compiler makes of it. */
export function takesCountersFirst(file: string): boolean {
  return isSourcePath(file) && !hasRunes(file);
}

const REEXPORTS = /^(?:\s*export\s*(?:\*|\{[^}]*\})\s*from\s*(['"])[^'"]*\1;?)+\s*$/;

/** Whether a plugin has made a module that only passes on the exports of the real one, as React Router does for routes. */
export function isStandIn(id: string, code: string): boolean {
  return id.includes('?') && REEXPORTS.test(code);
}
