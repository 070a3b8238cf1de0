/** Reads `--place <input or its folder>=<folder>`. */

import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { isAnchored, isBelow, relativeToRoot } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';
import { findInputs, STANDARD_INPUT } from '../../formats/find.ts';
import type { FileSettings } from '../../settings/settings.ts';

function real(path: string): string {
  return path === STANDARD_INPUT ? path : existsSync(path) ? realPath(path) : resolve(path);
}

function parse(text: string, root: string): { text: string; input: string; folder: string } {
  // A name may hold the sign too, as the artifact of a matrix job does: shard=1.
  const cuts = Array.from(text.matchAll(/=/g), ({ index }) => index);
  const cut = cuts.findLast((at) => existsSync(text.slice(0, at))) ?? cuts[0];
  if (!cut) throw new InputError(`--place takes <input>=<folder>, as in artifacts/web=packages/web, not "${text}"`);
  const given = text.slice(cut + 1);
  const folders = [resolve(given), resolve(root, given)]
    .filter((path) => existsSync(path) && statSync(path).isDirectory())
    .map((path) => relativeToRoot(root, real(path)));
  const folder = folders.find((path) => !isAnchored(path) && !/^\.\.(?:\/|$)/.test(path));
  if (folder === undefined) throw new InputError(`--place ${text}: ${given} is not a folder of the project`);
  return { text, input: real(text.slice(0, cut)), folder };
}

/** The folder for each of the files that has one: the closest `--place` decides. `unused` are warnings. */
export function foldersOfInputs(
  files: readonly string[],
  { inputFolders: place, root }: FileSettings,
  baseline: string | undefined,
): { places: Map<string, string>; unused: string[] } {
  const places = new Map<string, string>();
  if (place.length === 0 || files.length === 0) return { places, unused: [] };
  const rules = place.map((text) => parse(text, root)).sort((a, b) => a.input.length - b.input.length);
  const names = (input: string, file: string): boolean =>
    [real(file), resolve(file)].some((path) => path === input || (file !== STANDARD_INPUT && isBelow(input, path)));
  for (const { input, folder } of rules) for (const file of files) if (names(input, file)) places.set(file, folder);

  // The baseline is read on its own, with the same options.
  const earlier = baseline ? findInputs([baseline]).files : [];
  if (files.every((file) => earlier.includes(file))) return { places, unused: [] };
  const unused = rules.filter(({ input }) => ![...files, ...earlier].some((file) => names(input, file)));
  return { places, unused: unused.map(({ text }) => `--place ${text} names none of the inputs`) };
}
