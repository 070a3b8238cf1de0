/** Asks git what has changed. Plumbing commands keep personal settings out of the answer. */

import { spawnSync } from 'node:child_process';
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import { errorCode, InputError, reasonOf } from '../basics/messages.ts';
import { isBelow } from '../basics/paths.ts';
import { ignoresCase, realPath } from '../basics/spelling.ts';
import { DiffReader } from './diff.ts';
import { rebase } from './diff-paths.ts';
import { checkoutAround } from './repository.ts';
import type { FileChange } from './types.ts';

/** Where a change starts. */
export interface Base {
  /** The top folder of the repository. */
  top: string;
  commit: string;
}

interface GitOptions {
  cwd: string;
  env?: Record<string, string>;
  input?: string;
  /** A file descriptor that takes the output. */
  into?: number;
}

/** A hook gets these for its own folder. From any other, and in a submodule, they mislead git. */
function withoutHookVariables(cwd: string): Record<string, undefined> {
  const [top, tree = ''] = [checkoutAround(cwd), process.env.GIT_WORK_TREE];
  if (!top || (isAbsolute(tree) && isBelow(top, tree))) return {};
  return { GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined, GIT_COMMON_DIR: undefined };
}

export function tryGit(args: string[], { cwd, env, input, into }: GitOptions): { output?: string; problem: string } {
  const unsettled = { GIT_DIFF_OPTS: undefined, GIT_LITERAL_PATHSPECS: undefined, LC_ALL: 'C' };
  const options = {
    cwd,
    input,
    env: { ...process.env, ...unsettled, ...withoutHookVariables(cwd), ...env },
    maxBuffer: 500 * 2 ** 20,
  };
  const { error, status, stdout, stderr } = spawnSync('git', args, {
    ...options,
    stdio: ['pipe', into ?? 'pipe', 'pipe'],
  });
  if (errorCode(error) === 'ENOENT')
    throw new InputError('--since needs git, which is not on the PATH. Install it, or pass --diff <file>');
  if (error) throw new InputError(`git failed: ${reasonOf(error)}`);
  return {
    output: status === 0 ? String(stdout ?? '') : undefined,
    problem: stderr.toString().trim().replace(/\s+/g, ' '),
  };
}

export function git(args: string[], options: GitOptions): string {
  const { output, problem } = tryGit(args, options);
  if (output === undefined) throw new InputError(`git could not list the change: ${problem}`);
  return output;
}

/** The commit that is checked out, if git knows one. */
export function headOfCheckout(root: string): string | undefined {
  try {
    return checkoutAround(root) && tryGit(['rev-parse', '--short', 'HEAD'], { cwd: root }).output?.trim();
  } catch {
    return undefined;
  }
}

export function findBase(ref: string, root: string): Base {
  const ask = (...args: string[]): string | undefined => tryGit(args, { cwd: root }).output?.trim();
  const { output: top, problem } = tryGit(['rev-parse', '--show-toplevel'], { cwd: root });
  if (top === undefined) {
    const cause = problem.includes('not a git repository') ? `${root} is not in a git repository` : problem;
    throw new InputError(`--since ${ref}: ${cause}. Run it in a checkout, or pass --diff <file>`);
  }
  const commitOf = (name: string): string | undefined =>
    ask('rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`);
  const other = commitOf(ref);
  const commit = other && ask('merge-base', other, 'HEAD');
  if (commit) return { top: realPath(top.replace(/\n$/, '')), commit };

  const deepen =
    'This clone is shallow: run `git fetch --unshallow`, or check out with fetch-depth: 0 (GitHub) or GIT_DEPTH: 0 (GitLab)';
  const isShallow = ask('rev-parse', '--is-shallow-repository') === 'true';
  if (other)
    throw new InputError(
      `--since ${ref}: it has no merge base with HEAD. ${isShallow ? deepen : 'Name a ref that shares history with it'}`,
    );
  const branch = ref.replace(/^origin\//, '');
  const remedy = commitOf(`origin/${ref}`)
    ? `Did you mean origin/${ref}?`
    : `Check its spelling, or fetch it: git fetch origin ${branch}:refs/remotes/origin/${branch}${isShallow ? `. ${deepen}` : ''}`;
  throw new InputError(`--since ${ref}: git knows no such commit. ${remedy}`);
}

/** The submodules that are checked out, each with the commit that the base has for it. A new one starts from nothing. */
export function submodulesOf({ top, commit }: Base): Base[] {
  return submoduleFolders(top).map((path) => {
    const cwd = join(top, path);
    const entry = git(['--literal-pathspecs', 'ls-tree', '-z', commit, '--', path], { cwd: top });
    const former = /^160000 commit (\w+)/.exec(entry)?.[1];
    if (!former) return { top: cwd, commit: git(['hash-object', '-t', 'tree', '--stdin'], { cwd, input: '' }).trim() };
    if (tryGit(['cat-file', '-e', former], { cwd }).output !== undefined) return { top: cwd, commit: former };
    throw new InputError(
      `the submodule ${path} lacks its commit of the base. Fetch it: git -C ${path} fetch origin ${former}`,
    );
  });
}

export function submoduleFolders(top: string): string[] {
  const listed = existsSync(join(top, '.gitmodules')) ? git(['ls-files', '-z', '--stage'], { cwd: top }) : '';
  const paths = Array.from(listed.matchAll(/(?<=^|\0)160000 [^\t]*\t([^\0]*)/g), ([, path]) => path);
  return [...new Set(paths)].filter((path) => existsSync(join(top, path, '.git')));
}

/** The working tree against the base, for files whose names end in one of the ways given. */
export function changesSince({ top, commit }: Base, root: string, endings: ReadonlySet<string>): FileChange[] {
  const inner = submodulesOf({ top, commit }).flatMap((each) => changesSince(each, root, endings));
  const escaped = (text: string): string => text.replace(/[*?[\\]/g, '\\$&');
  const paths = [
    ...Array.from(endings, (ending) => `:(glob,icase)**/*${escaped(ending)}`),
    ':(glob,exclude)**/node_modules/**',
  ];
  const scratch = mkdtempSync(join(tmpdir(), 'dascov-git-'));
  try {
    const env = withUntracked(top, scratch, paths);
    // `--text`, as an attribute can have git call a source file binary.
    const flags = ['-p', '-U0', '-M', '-l0', '--text', '--ignore-submodules', '--src-prefix=a/', '--dst-prefix=b/'];
    const args = ['diff-index', ...flags, commit, '--', ...paths];
    return rebase(diffThrough(join(scratch, 'diff'), args, { cwd: top, env }), root, top, 1).concat(inner);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** `spawnSync` would hold all of the output, so it goes to a file, which is read piece by piece. */
function diffThrough(file: string, args: string[], options: GitOptions): FileChange[] {
  const into = openSync(file, 'w+');
  try {
    git(args, { ...options, into });
    const reader = new DiffReader("git's diff");
    const decoder = new StringDecoder();
    const chunk = Buffer.allocUnsafe(2 ** 16);
    for (let at = 0; ; ) {
      const size = readSync(into, chunk, 0, chunk.length, at);
      if (size === 0) return reader.end();
      reader.write(decoder.write(chunk.subarray(0, size)));
      at += size;
    }
  } finally {
    closeSync(into);
  }
}

/** The environment for a copy of the index that lists untracked files too, so that a plain `mv` is a rename. */
function withUntracked(top: string, scratch: string, paths: string[]): Record<string, string> {
  // A clone that was copied from macOS or Windows still tells git to ignore case, which hides a file renamed only so.
  const asOnDisk = ignoresCase(top) ? [] : ['-c', 'core.ignoreCase=false'];
  const untracked = git([...asOnDisk, 'ls-files', '-z', '--others', '--exclude-standard', '--', ...paths], {
    cwd: top,
  });
  if (untracked === '') return {};
  const gitPath = (name: string): string =>
    resolve(top, git(['rev-parse', '--git-path', name], { cwd: top }).replace(/\n$/, ''));
  const env = {
    GIT_INDEX_FILE: join(scratch, 'index'),
    GIT_OBJECT_DIRECTORY: join(scratch, 'objects'),
    GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(gitPath('objects')),
  };
  mkdirSync(env.GIT_OBJECT_DIRECTORY);
  const index = gitPath('index');
  if (existsSync(index)) {
    copyFileSync(index, env.GIT_INDEX_FILE);
    // git trusts what the index says of files older than itself, so the copy must not be younger.
    const seconds = Math.floor(statSync(index).mtimeMs / 1000);
    utimesSync(env.GIT_INDEX_FILE, seconds, seconds);
  }
  const add = [
    ...asOnDisk,
    '-c',
    'core.splitIndex=false',
    // Or git refuses a file outside a sparse checkout.
    '-c',
    'core.sparseCheckout=false',
    '--literal-pathspecs',
    'add',
    '--intent-to-add',
    '--pathspec-from-file=-',
    '--pathspec-file-nul',
  ];
  git(add, { cwd: top, env, input: untracked });
  return env;
}
