import { basename, dirname, join, resolve } from 'node:path';
import { readBytes, uniqueName, writeWhole } from '../../basics/disk.ts';
import { withOriginalBuiltIns } from '../original-built-ins.ts';
import type { RunSettings } from '../run-settings.ts';
import { measuredBunfig } from './bunfig.ts';
import { commandsOf } from './shell-line.ts';

const COPY = /\s*(?:"--config=[^"]*|--config=\S*)\.dascov-bunfig\.json"?/g;
/** With these, Bun may start in another folder, or with another bunfig. */
const GOES_ELSEWHERE = /^(?:cd|pushd|just|g?make|.*\.sh|(?:ba|z)?sh|-[cF]|--(?:cwd|filter|workspaces|config)(?:=.*)?)$/;

function isBun(word: string): boolean {
  return /^bunx?(?:\.exe|\.cmd)?$/.test(basename(word));
}

/** Bun takes an option as one word alone, and quotes only around the whole of it. */
function option(name: string, path: string): string {
  const word = `--${name}=${path.replaceAll('\\', '/')}`;
  return /\s/.test(word) ? `"${word}"` : word;
}

export function withoutCopy(options: string): string {
  return options.replace(COPY, '');
}

/** The commands, and those of the package's scripts. Bun's own shell, which Windows always has, passes no launcher. */
function withScripts(commands: readonly (readonly string[])[], folder: string): (readonly string[])[] {
  const all = [...commands];
  const { scripts } = JSON.parse(String(readBytes(join(folder, 'package.json')) ?? '{}'));
  const waiting = new Map<string, string>(Object.entries(scripts ?? {}));
  for (const [program, ...words] of all) {
    const named = isBun(program) && words[0] !== 'test' ? words : [];
    for (const name of named.flatMap((word) => [`pre${word}`, word, `post${word}`])) {
      all.push(...commandsOf(waiting.get(name) ?? '', 'sh').map((command) => command.words));
      waiting.delete(name);
    }
  }
  return all;
}

function copyFor(commands: readonly (readonly string[])[], folder: string, preload: string, run: string): string[] {
  const toml = commands.some(([program]) => isBun(program)) && readBytes(join(folder, 'bunfig.toml'))?.toString();
  if (!toml || !/preload|coverage/.test(toml)) return [];
  try {
    if (withScripts(commands, folder).some((words) => words.some((word) => GOES_ELSEWHERE.test(word)))) return [];
    const path = join(run, `${uniqueName()}.dascov-bunfig.json`);
    writeWhole(path, Buffer.from(JSON.stringify(withOriginalBuiltIns(() => measuredBunfig(toml, preload)))));
    return [option('config', path)];
  } catch {
    // Bun says what is wrong with the file, or the run names what its preloads loaded.
    return [];
  }
}

function preloadOf({ preload }: RunSettings): string {
  return join(dirname(preload), 'bun.cjs');
}

export function bunPreloadOption(settings: RunSettings): string {
  return option('preload', preloadOf(settings));
}

export function withoutOurOptions(options: string, settings: RunSettings): string {
  return withoutCopy(options).replace(bunPreloadOption(settings), '').trim();
}

export function bunOptions(
  given: string,
  commands: readonly (readonly string[])[],
  folder: string,
  settings: RunSettings,
): string {
  const preload = preloadOf(settings);
  const [ours, theirs] = [bunPreloadOption(settings), withoutCopy(given)];
  const copy = theirs.includes('--config') ? [] : copyFor(commands, resolve(folder), preload, settings.folder);
  return [theirs.includes(ours) ? '' : ours, theirs, ...copy].filter(Boolean).join(' ');
}
