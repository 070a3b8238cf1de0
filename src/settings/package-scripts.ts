/** The scripts of the nearest package.json, and the package manager that runs them. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../basics/messages.ts';
import { readJson } from './json-file.ts';

const LOCKFILES = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
  'package-lock.json': 'npm',
};

export function packageScripts(
  folder = process.cwd(),
): { folder: string; scripts: Record<string, string | undefined> } | undefined {
  const manifest = readJson(folder, 'package.json');
  if (!manifest) return folder === dirname(folder) ? undefined : packageScripts(dirname(folder));
  const scripts = Object.entries(manifest.scripts ?? {}).filter(([, line]) => typeof line === 'string');
  return { folder, scripts: Object.assign(Object.create(null), Object.fromEntries(scripts)) };
}

/** A workspace has its manager named further up. */
function managerOf(folder: string): string {
  const named = /^(?:npm|pnpm|yarn|bun)\b/.exec(String(readJson(folder, 'package.json')?.packageManager))?.[0];
  const locked = Object.entries(LOCKFILES).find(([name]) => existsSync(join(folder, name)))?.[1];
  const isTop = folder === dirname(folder) || existsSync(join(folder, '.git'));
  return named ?? locked ?? (isTop ? 'npm' : managerOf(dirname(folder)));
}

export function testCommand(): string[] {
  const found = packageScripts();
  const line = found?.scripts.test;
  if (!found || !line)
    throw new InputError('package.json has no "test" script. Name a command, as in: dascov run -- node --test');
  if (/(?:^|[\s;&|(])dascov(?:\s|$)/.test(line)) {
    throw new InputError(
      'the "test" script starts dascov itself. Name the test runner in it, as in: dascov run -- jest',
    );
  }
  const manager = managerOf(found.folder);
  // `bun test` is Bun's own runner.
  return manager === 'bun' ? [manager, 'run', 'test'] : [manager, 'test'];
}
