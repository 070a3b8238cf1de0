// Compares the two engines on one source. Shared by the tests and by bench/engines.js.
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** JavaScript and TypeScript files below the folders, sorted, without those over `maxBytes`. */
export function realFiles(folders, maxBytes) {
  return folders
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)))
    .filter((path) => /\.(?:[cm]?[jt]s|[jt]sx)$/.test(path) && !/\.d\.[cm]?ts$|[\\/]\.(?:cache|bin)[\\/]/.test(path))
    .filter((path) => statSync(path).isFile() && statSync(path).size <= maxBytes)
    .sort();
}

/** A layout as sorted lines of text. Slots are left out, as each engine numbers them its own way. */
export function describeLayout(layout, counts) {
  const count = ({ slot }) => (counts ? ` = ${counts[slot]}` : '');
  return [
    ...(layout?.statements ?? []).map((item) => `statement ${item.span}${count(item)}`),
    ...(layout?.functions ?? []).map((item) => `function ${item.name} ${item.declaration} ${item.body}${count(item)}`),
    ...(layout?.branches ?? []).map(
      ({ kind, block, span, arms }) =>
        `${kind} ${block} ${span}: ${arms.map((arm) => `${arm.span}${count(arm)}`).join('; ')}`,
    ),
  ].sort();
}
