/** Looks upward for the settings of nyc and c8, as those tools do. */
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { asObject, type Json, readManifest } from '../json-file.ts';
import { flattened, readPeerFile } from './file.ts';

export interface PeerSettings {
  tool: 'nyc' | 'c8';
  /** What messages call them. */
  where: string;
  /** The folder that their paths and globs start from. */
  base: string;
  json: Json;
}

interface Source {
  tool: PeerSettings['tool'];
  file?: string;
  /** The tool's key in the nearest package.json. */
  key?: unknown;
}

const NYC_JSON = ['.nycrc', '.nycrc.json'];
export const NYC_FILES = [
  ...NYC_JSON,
  '.nycrc.yml',
  '.nycrc.yaml',
  'nyc.config.js',
  'nyc.config.cjs',
  'nyc.config.mjs',
];
export const C8_FILES = ['.c8rc', '.c8rc.json'];

function findUp(folder: string, names: string[]): string | undefined {
  const found = names.map((name) => resolve(folder, name)).find(existsSync);
  return found ?? (dirname(folder) === folder ? undefined : findUp(dirname(folder), names));
}

/** `named` holds the flags `--nycrc-path` and `--config`. */
export async function findPeerSettings(root: string, named: Json, asPeer: boolean): Promise<PeerSettings | undefined> {
  const manifestFile = findUp(root, ['package.json']) ?? join(root, 'package.json');
  const manifest = readManifest(root, relative(root, manifestFile));
  const nameOf = ({ tool, file }: Source): string =>
    file ? relative(root, file) : `${relative(root, manifestFile)}'s "${tool}"`;
  const depthOf = ({ file, key }: Source): number =>
    Math.max(file ? dirname(file).length : 0, key === undefined ? 0 : dirname(manifestFile).length);

  let source = namedSource(named, manifest);
  if (!source) {
    const nyc: Source = { tool: 'nyc', file: findUp(root, NYC_FILES), key: manifest.nyc };
    const c8: Source = { tool: 'c8', file: findUp(root, C8_FILES), key: manifest.c8 };
    if (depthOf(nyc) + depthOf(c8) === 0) return undefined;
    // c8 takes nyc's JSON files too, where they are nearer than its own.
    const shared = findUp(root, [...C8_FILES, ...NYC_JSON]);
    const isAllC8s = nyc.key === undefined && nyc.file === shared && c8.key !== undefined && asPeer;
    const hasJson = nyc.key !== undefined || nyc.file === shared || /\.nycrc(?:\.json)?$/.test(nyc.file ?? '');
    const isTie = depthOf(c8) === depthOf(nyc);
    source = isAllC8s || depthOf(c8) > depthOf(nyc) || (isTie && !hasJson) ? { ...c8, file: shared } : nyc;
    if (isTie && !isAllC8s) warn(`${nameOf(source)} is used, and ${nameOf(source === nyc ? c8 : nyc)} is not`);
  }

  const { tool, file, key = {} } = source;
  const reading = { root, parentsWin: asPeer && tool === 'nyc' };
  const inManifest = asObject(`${relative(root, manifestFile)}: "${tool}"`, key);
  const json = {
    ...(await flattened(manifestFile, inManifest, reading)),
    ...(file && (await readPeerFile(file, reading))),
  };
  const isInRoot = file && dirname(file) === root;
  return { tool, where: nameOf(source), base: tool === 'c8' || isInRoot ? root : dirname(manifestFile), json };
}

function namedSource({ 'nycrc-path': nycrc, config }: Json, manifest: Json): Source | undefined {
  if (nycrc && config) throw new InputError('--nycrc-path and --config each name the settings. Give one of them');
  const name = nycrc ?? config;
  if (typeof name !== 'string') return undefined;
  const file = nycrc ? findUp(process.cwd(), [name]) : resolve(name);
  if (!file || !existsSync(file)) throw new InputError(`cannot find the settings ${name}`);
  const tool = nycrc ? 'nyc' : 'c8';
  return { tool, file, key: manifest[tool] };
}
