// Writes a generated project into a folder, and runs commands in it.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { nodeBin } from '../project.js';
import { TOP } from './patterns.js';

/** Vitest 4 tries globs on any part of an absolute path, so this one has no word that a glob may hold. */
export const WORK_FOLDER = join(fs.realpathSync.native(tmpdir()), 'seeds-of-dascov');

function makeHistory(top, { committed, uncommitted }) {
  const user = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  const git = (...args) => execFileSync('git', [...user, ...args], { cwd: top, stdio: 'pipe' });
  const change = (paths) => {
    for (const path of paths) fs.appendFileSync(join(top, path), '\n');
  };
  git('init', '--initial-branch=main');
  git('add', '.');
  git('commit', '--message=Start');
  git('switch', '--create', 'work');
  change(committed);
  git('commit', '--all', '--allow-empty', '--message=Change');
  change(uncommitted);
}

/** Empties `folder`, and puts the project into `project/` there. */
export function writeProject(folder, project, release) {
  const top = join(folder, 'project');
  const placed = (text) => text.replaceAll(TOP, top);
  fs.rmSync(folder, { recursive: true, force: true });
  // Caches go into the nearest node_modules.
  for (const name of ['tmp', 'project/node_modules']) fs.mkdirSync(join(folder, name), { recursive: true });
  fs.symlinkSync(release.packages, join(folder, 'node_modules'));
  for (const [path, text] of Object.entries(project.files)) {
    fs.mkdirSync(dirname(join(top, path)), { recursive: true });
    fs.writeFileSync(join(top, path), placed(text));
  }
  if (project.history) makeHistory(top, project.history);
  return { top, cwd: join(top, project.cwd), command: [release.program, ...project.args.map(placed)] };
}

const quoted = (word) => `'${word.replaceAll("'", "'\\''")}'`;

/** Runs Node.js. `script` does the same from a shell. */
export function runNode(folder, cwd, args) {
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    NO_COLOR: '1',
    TMPDIR: join(folder, 'tmp'),
    XDG_CACHE_HOME: join(folder, 'cache'),
    NODE_COMPILE_CACHE: join(WORK_FOLDER, 'compiled'),
  };
  const { status, stdout, stderr, error } = spawnSync(nodeBin, args, { cwd, env, encoding: 'utf8', timeout: 100_000 });
  if (error) throw error;
  return {
    status,
    output: stdout + stderr,
    script: `cd ${quoted(cwd)}\n${[nodeBin, ...args].map(quoted).join(' ')}\n`,
  };
}
