// A throwaway project folder, with the built dascov to run in it.

import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import spawn from 'cross-spawn';
import { expect, onTestFinished, test } from 'vitest';

export const isWindows = process.platform === 'win32';
/** Wine makes no links, so there a project lies beside the packages that it needs. */
const isWine = isWindows && !!process.env.WINEPREFIX;
/** For what needs `/bin/sh`, signals, devices, file modes or links to files. */
export const posixTest = test.skipIf(isWindows);
/** For what needs `/proc`, `/dev/full` or GNU's tools. */
export const linuxTest = test.skipIf(process.platform !== 'linux');

export const repository = join(import.meta.dirname, '../..');
export const dascovBin = join(repository, 'bin/dascov.js');
/** Set DASCOV_TEST_NODE to run the end-to-end tests on another Node.js. */
export const nodeBin = process.env.DASCOV_TEST_NODE ?? process.execPath;

/** The packages of test/tools/package.json. */
export const toolsFolder = process.env.DASCOV_TEST_TOOLS ?? join(repository, 'test/tools/node_modules');

/** With `tools`, the project can import those packages, and has their commands on its PATH. It may name another folder. */
export function project(files = {}, { tools = false } = {}) {
  const packages = tools === true ? toolsFolder : tools;
  const isBeside = tools && isWine;
  const top = fs.realpathSync.native(fs.mkdtempSync(join(isBeside ? dirname(packages) : tmpdir(), 'test-of-dascov-')));
  onTestFinished(() => fs.rmSync(top, { recursive: true, force: true, maxRetries: 5 }));
  const [dir, temporary, cache] = ['project', 'tmp', 'cache'].map((name) => join(top, name));
  fs.mkdirSync(temporary);
  if (tools) {
    if (!isBeside) fs.symlinkSync(packages, join(top, 'node_modules'), 'junction');
    // Caches go into the nearest node_modules.
    fs.mkdirSync(join(dir, 'node_modules'), { recursive: true });
  }
  const { FORCE_COLOR, NO_COLOR, COLUMNS, GITHUB_WORKSPACE, NODE_PATH, ...inherited } = process.env;
  const base = {
    ...inherited,
    PATH: [dirname(nodeBin), ...(tools ? [join(packages, '.bin')] : []), process.env.PATH].join(delimiter),
    ...(tools && { NO_COLOR: '1' }),
    TMPDIR: temporary,
    TEMP: temporary,
    XDG_CACHE_HOME: cache,
  };
  const spawnOptions = ({ env, cwd = '.', ...rest } = {}) => ({
    cwd: join(dir, cwd),
    env: { ...base, ...env },
    ...rest,
  });

  const box = {
    dir,
    cache: join(cache, 'dascov/files'),
    path: (name) => join(dir, name),
    exists: (name) => fs.existsSync(join(dir, name)),
    read: (name) => fs.readFileSync(join(dir, name), 'utf8'),
    leftovers: () => fs.readdirSync(temporary).filter((name) => name.startsWith('dascov-')),
    write(added) {
      for (const [name, content] of Object.entries(added)) {
        fs.mkdirSync(dirname(join(dir, name)), { recursive: true });
        fs.writeFileSync(join(dir, name), content);
      }
    },
    /** Makes packages of dascov's own node_modules available to the project. */
    link(...packages) {
      fs.mkdirSync(join(dir, 'node_modules'), { recursive: true });
      for (const name of packages)
        fs.symlinkSync(join(repository, 'node_modules', name), join(dir, 'node_modules', name), 'junction');
    },
    exec(command, args, options) {
      const limits = { encoding: 'utf8', timeout: 50_000, killSignal: 'SIGKILL', maxBuffer: 2 ** 28 };
      const { status, signal, stdout, stderr, error } = spawn.sync(command, args, {
        ...limits,
        ...spawnOptions(options),
      });
      if (error) throw error;
      return { status, signal, stdout, stderr };
    },
    node: (args, options) => box.exec(nodeBin, args, options),
    dascov: (args, options) => box.node([dascovBin, ...(typeof args === 'string' ? args.split(' ') : args)], options),
    start: (args, options) => spawn(nodeBin, [dascovBin, ...args.split(' ')], spawnOptions(options)),
    git(...args) {
      const result = box.exec('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args]);
      expect(result.status, result.stderr).toBe(0);
      return result.stdout;
    },
    /** Measures a command, and adds to its result what the tracefile says of each file. */
    measure(command, { flags = [], ...options } = {}) {
      const words = typeof command === 'string' ? command.split(' ') : command;
      const result = box.dascov(['run', '-r', 'lcov=out.lcov', ...flags, '--', ...words], options);
      return { ...result, files: readLcov(box.read('out.lcov')) };
    },
  };
  box.write({ 'package.json': '{}', ...files });
  return box;
}

/** dascov's own LCOV as `{ path: { lines: { 1: 5 }, functions: { name: 2 }, branches: { 3: [[1, 0]] } } }`. */
export function readLcov(text) {
  const files = {};
  for (const part of text.split('end_of_record\n').slice(0, -1)) {
    const file = { lines: {}, functions: {}, functionLines: {}, branches: {} };
    files[/^SF:(.*)/m.exec(part)[1]] = file;
    for (const [, line, count] of part.matchAll(/^DA:(\d+),(\d+)/gm)) file.lines[line] = Number(count);
    for (const [, line, name] of part.matchAll(/^FN:(\d+),(.*)/gm)) file.functionLines[name] = Number(line);
    for (const [, count, name] of part.matchAll(/^FNDA:(\d+),(.*)/gm)) file.functions[name] = Number(count);
    for (const [, line, arm, taken] of part.matchAll(/^BRDA:(\d+),\d+,(\d+),(.*)/gm)) {
      file.branches[line] ??= [];
      if (arm === '0') file.branches[line].push([]);
      file.branches[line].at(-1).push(Number(taken));
    }
  }
  return files;
}

/** A section in which line i + 1 ran `counts[i]` times, after any other records. */
export function tracefile(path, counts, records = '') {
  const lines = counts.map((count, i) => (count === null ? '' : `DA:${i + 1},${count}\n`));
  return `SF:${path}\n${records.replaceAll(' ', '\n')}${records && '\n'}${lines.join('')}end_of_record\n`;
}

/** The lines of a table, with its padding folded. */
export function tableRows(text) {
  return text
    .split('\n')
    .filter((line) => /[^-=]/.test(line))
    .map((line) => line.replace(/ +/g, ' ').trimEnd());
}

export function expectRefusal({ status, stderr }, cause) {
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
}
