/** nyc and c8 try their globs on the compiled file that runs, and dascov on its original. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, posix, relative, resolve } from 'node:path';
import { tidyPath } from '../../basics/paths.ts';

type Globs = string[] | undefined;

/** Adds, to each glob for TypeScript's `outDir`, the one for the originals: `src/a/*.ts` to `dist/a/*.js`. */
export function withOriginals(include: Globs, exclude: Globs, root: string): [include: Globs, exclude: Globs] {
  const folders = (include || exclude) && existsSync(resolve(root, 'tsconfig.json')) && compiledFolders(root);
  if (!folders) return [include, exclude];
  const widen = (globs: Globs, drops: boolean): Globs =>
    globs?.flatMap((signed) => {
      const [, sign, glob] = /^(!?)(?:\.\/)?(.*)$/s.exec(signed) ?? [];
      if (!`${glob}/`.startsWith(`${folders.output}/`)) return signed;
      const rest = glob.slice(folders.output.length);
      // All of the output is dropped where the tests load the originals, and those are to stay.
      if (drops !== !!sign && /^[/*]*(?:\.[^.]*)?$/.test(rest)) return signed;
      const original = rest.replace(/\.([cm]?)js$/, '.{$1js,$1ts,jsx,tsx}');
      return [signed, sign + posix.join(folders.source, /^\/?$/.test(rest) ? '**' : `.${original}`)];
    });
  return [widen(include, false), widen(exclude, true)];
}

function compiledFolders(root: string): { output: string; source: string } | undefined {
  const { getTsconfig }: typeof import('get-tsconfig') = createRequire(import.meta.url)('get-tsconfig');
  let found: ReturnType<typeof getTsconfig>;
  try {
    found = getTsconfig(root);
  } catch {
    // It is the compiler's to complain of.
    return undefined;
  }
  const { outDir, rootDir } = found?.config.compilerOptions ?? {};
  if (!found || !outDir) return undefined;
  // Without `rootDir`, the compiler takes the folder that its inputs share.
  const tops = new Set(found.config.include?.map((glob) => glob.replace(/^\.\//, '').split('/')[0]));
  const [top] = tops;
  const shared = tops.size === 1 && !/[*.]/.test(top) ? top : '.';
  const place = (folder: string): string => tidyPath(relative(root, resolve(dirname(found.path), folder)));
  return { output: place(outDir), source: place(rootDir ?? shared) };
}
