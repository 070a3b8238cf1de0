import { posix } from 'node:path';

export interface Rewrite {
  from: string;
  to: string;
}

const URL_LIKE = /^[a-z][a-z\d+.-]+:/i;
const ON_A_DRIVE = /^[A-Z]:\//;
const UNTIDY = /\\|\/\/|(?:^|\/)\.\.?(?:\/|$)|^[a-z]+:/;

const UNTIDY_WITH_EITHER_SLASH = /[\\/]{2}|(?:^|[\\/])\.\.?(?:[\\/]|$)|^[a-z]+:|^[A-Za-z][\w+.-]+:/;

/** One spelling for a path: forward slashes, no `.` or `..` steps, no `file://`, a capital drive letter. */
export function tidyPath(path: string): string {
  if (!UNTIDY.test(path)) return path;
  // Most others are plain paths of Windows.
  if (!UNTIDY_WITH_EITHER_SLASH.test(path)) return path.replaceAll('\\', '/');
  if (path.startsWith('file:///')) return tidyPath(decodePercent(path.slice(7)).replace(/^\/(?=[a-z]:)/i, ''));
  if (URL_LIKE.test(path)) return path;
  // Windows' long form: \\?\C:\ci
  if (/^\\\\\?\\[a-z]:/i.test(path)) return tidyPath(path.slice(4));
  const slashed = path.replaceAll('\\', '/');
  const share = /^\/\/[^/.]/.test(slashed) ? '/' : '';
  return (share + posix.normalize(slashed)).replace(/^[a-z]:\//, (drive) => drive.toUpperCase());
}

function decodePercent(text: string): string {
  try {
    return text.replace(/(?:%[2-9a-f][\da-f])+/gi, decodeURIComponent);
  } catch {
    return text;
  }
}

/** With each accent and its letter as one character. macOS and some archives keep them as two. */
export function composed(path: string): string {
  return /[^ -~]/.test(path) ? path.normalize('NFC') : path;
}

/** The last step of a tidy path. */
export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Whether a tidy path is absolute on any system, or a URL. */
export function isAnchored(path: string): boolean {
  return path.startsWith('/') || ON_A_DRIVE.test(path) || URL_LIKE.test(path);
}

/** The rest of a tidy path below a tidy folder, or undefined when it lies elsewhere. */
export function pathBelow(folder: string, path: string): string | undefined {
  const prefix = folder.endsWith('/') ? folder : `${folder}/`;
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

/** Whether a path of this machine lies below a folder. Neither need be tidy. */
export function isBelow(folder: string, path: string): boolean {
  return pathBelow(tidyPath(folder), tidyPath(path)) !== undefined;
}

/** The name that reports give an absolute path of this machine: relative to the root, with `..` if need be. */
export function relativeToRoot(root: string, path: string): string {
  const [folder, file] = [tidyPath(root), tidyPath(path)];
  const sameDrive = folder[0] === file[0];
  return pathBelow(folder, file) ?? (sameDrive ? posix.relative(`/${folder}`, `/${file}`) : file);
}

/** Applies the first rewrite whose prefix the tidy path has. A prefix ends where a path step does. */
export function rewritePath(path: string, rewrites: readonly Rewrite[]): string {
  for (const { from, to } of rewrites) {
    const prefix = tidyPath(from || '.');
    const everyRelative = prefix === '.' || prefix === './';
    const rest = everyRelative ? (isAnchored(path) ? undefined : path) : path === prefix ? '' : pathBelow(prefix, path);
    if (rest !== undefined) return tidyPath([to, rest].filter(Boolean).join('/')) || path;
  }
  return path;
}

export function isSourcePath(path: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx)$/.test(path) && !/\.d\.(?:[^./]+\.)?[cm]?ts$/.test(path);
}

export function isComponentPath(path: string): boolean {
  return /\.(?:vue|svelte)$/.test(path);
}

/** Whether a file is written in a language that compiles to JavaScript, and is no style sheet, picture or data. */
export function isCodePath(path: string): boolean {
  const isOtherLanguage = /\.(?:es6?|(?:lit)?coffee|ls|civet|res|imba|g[jt]s|marko|riot|astro|mdx)$/.test(path);
  return isSourcePath(path) || isComponentPath(path) || isOtherLanguage;
}
