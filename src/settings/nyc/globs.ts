/** `include` and `exclude`, as nyc and c8 mean them. */
import { relative, sep } from 'node:path';
import { globMatcher } from '../../coverage/selection.ts';
import type { Values } from '../options.ts';

const ENDINGS = '{js,cjs,mjs,jsx,ts,cts,mts,tsx}';

/** What they leave out unless told otherwise. It is less than dascov does: a `spec/` folder counts, for one. */
export const PEER_EXCLUDES = [
  '{coverage,test,tests,packages/*/test,packages/*/tests}/**',
  `{test,test-*}.${ENDINGS}`,
  `**/*[.-]test.${ENDINGS}`,
  '**/__tests__/**',
  '**/*.d.ts',
  '**/{ava,babel,jest,nyc}.config.{js,cjs,mjs}',
  '**/{jest.config.ts,karma.config.js,rollup.config.js,webpack.config.js}',
  '**/.{eslint,mocha}rc.{js,cjs}',
];

/** A `!` in `include` excludes, and one in `exclude` makes an exception. */
export function peerPatterns(include: string[] = [], exclude: string[] = []): Pick<Values, 'include' | 'exclude'> {
  const plain = (globs: string[]): string[] => globs.filter((glob) => glob[0] !== '!');
  const negated = (globs: string[]): string[] => globs.flatMap((glob) => (glob[0] === '!' ? glob.slice(1) : []));
  return {
    include: plain(include).map((glob) => ({ glob })),
    exclude: [...plain(exclude), ...negated(include)].map((glob) => ({ glob, except: negated(exclude) })),
  };
}

/** Makes globs that start from a folder above the root start from the root: from `src/`, `src/*.js` is `*.js`. */
export function fromBase(globs: string[] | undefined, base: string, root: string): string[] | undefined {
  if (base === root) return globs;
  const folders = relative(base, root).split(sep);
  return globs?.flatMap((signed) => {
    const [, sign, glob] = /^(!?)(?:\.\/)?(.*?)\/?$/s.exec(signed) ?? [];
    const inside = below(glob.split('/'), folders);
    return (inside.length > 0 ? inside : ['../'.repeat(folders.length) + glob]).map((each) => sign + each);
  });
}

function below(parts: string[], folders: string[]): string[] {
  if (parts.length === 0) return ['**'];
  if (folders.length === 0) return [parts.join('/')];
  if (parts[0] === '**') return [...new Set([...below(parts, folders.slice(1)), ...below(parts.slice(1), folders)])];
  return parts[0] && globMatcher(parts[0])(folders[0]) ? below(parts.slice(1), folders.slice(1)) : [];
}
