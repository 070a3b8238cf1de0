/** Deno cannot be measured. It runs as it would without dascov, and the run is told of it. */
import { basename, delimiter, join } from 'node:path';
import { existsSync } from '../../basics/disk.ts';

export const DENO_OBSTACLE =
  'it ran in Deno, which dascov cannot measure. Use `deno test --coverage`, and then `dascov report coverage/lcov.info`';

/** The words after `deno` that run no code of the project. */
const DENO_TOOLS =
  'add|audit|bundle|cache|check|clean|compile|completions|coverage|doc|fmt|help|info|init|install|i|lint|lsp|outdated|publish|remove|types|uninstall|update|upgrade|x';

export function startsDeno(words: readonly string[]): boolean {
  if (!/^deno(?:\.exe|\.cmd)?$/.test(basename(words[0]))) return false;
  const [first, second] = words.slice(1).filter((word) => !word.startsWith('-'));
  return (
    !!first && !DENO_TOOLS.split('|').includes(first) && !/^(?:npm|jsr|https?):/.test(first === 'run' ? second : first)
  );
}

export function isOnPath(name: string, path: unknown): boolean {
  const folders = typeof path === 'string' ? path.split(delimiter) : [];
  return folders.some((folder) => existsSync(join(folder, name)) || existsSync(join(folder, `${name}.exe`)));
}
