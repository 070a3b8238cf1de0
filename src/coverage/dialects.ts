/**
 * nyc, Jest and dascov find the same things in a script, but name, number and bound them differently. Each such
 * way is a dialect. Pairing them depends on order, so they are added up apart, and then joined in a fixed order.
 */
import { isAnonymous } from './align.ts';
import { ROW_SIZE, TAKEN } from './branches.ts';
import type { FileCoverage } from './model.ts';

export function isScript(path: string): boolean {
  return /\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|astro|coffee)$/.test(path);
}

/**
 * istanbul's kind of data lists all of a file whatever ran, so its shape tells who wrote it. V8's kind has another
 * shape in every shard; it has one arm to a block, whole lines for statements, and only functions with names.
 */
export function hasFixedShape(file: FileCoverage): boolean {
  return !!(
    file.branches?.rows.some((value, at) => at % ROW_SIZE === TAKEN - 1 && value > 0) ||
    file.functions?.some(({ name }) => isAnonymous(name) || /@\d+$/.test(name)) ||
    file.detail?.statements.some(({ span }) => span[1] > 0)
  );
}

/** Equal for files of one dialect. The dialect that sorts first lends its names, so it is the one with most. */
export function dialectOf(file: FileCoverage): string {
  const { functions, branches, detail } = file;
  const unnamed = String(functions?.filter(({ name }) => isAnonymous(name)).length ?? 0).padStart(9, '0');
  if (!hasFixedShape(file)) return unnamed;
  // A sum of hashes, since merging reorders the items. Two dialects that collide are merely added up unpaired.
  let sum = 0;
  for (const { line, rank, endLine, name } of functions ?? []) sum += hashText(name, hash([line, rank, endLine]));
  const rows = branches?.rows ?? [];
  for (let at = 0; at < rows.length; at += ROW_SIZE) sum += hash([rows[at], rows[at + 1], rows[at + 2]], 1);
  for (const { span } of detail?.statements ?? []) sum += hash(span, 2);
  for (const { declaration, body } of detail?.functions ?? []) sum += hash(body, hash(declaration));
  for (const { span } of detail?.branches ?? []) sum += hash(span, 3);
  return `${unnamed},${sum}`;
}

function mix(state: number, value: number): number {
  const product = Math.imul(state ^ value, 0x9e3779b1);
  return (product ^ (product >>> 15)) + 1;
}

function hash(numbers: readonly number[], seed = 0): number {
  return numbers.reduce(mix, mix(seed, 0));
}

function hashText(text: string, seed: number): number {
  let state = seed;
  for (let i = 0; i < text.length; i++) state = mix(state, text.charCodeAt(i));
  return state;
}
