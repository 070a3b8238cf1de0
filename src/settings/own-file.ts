/** Finds the project's settings, and lets the flags outrank them. */
import { resolve } from 'node:path';
import { InputError } from '../basics/messages.ts';
import { warn } from '../basics/stderr.ts';
import { MEASURES } from '../coverage/model.ts';
import type { Job } from './job.ts';
import { asObject, type Json, readJson, readManifest } from './json-file.ts';
import { besideOwnSettings, peerValues, underFlags, withPeerFlags } from './nyc/meaning.ts';
import { findPeerSettings } from './nyc/search.ts';
import { didYouMean, settingValue } from './option-values.ts';
import { camelCase, kebabCase, OPTION_LIST, type Option, type Values } from './options.ts';
import { readWatermarks } from './watermarks.ts';

const SETTINGS_FILE = 'dascov.config.json';

export const SETTABLE = OPTION_LIST.filter(([, { not }]) => not !== 'settings');
/** What may be set for each glob under `thresholds`. */
export const PER_GLOB = SETTABLE.filter(([name]) => [...MEASURES, '100', 'per-file'].includes(name));

export async function withSettings(typed: Values, job: Job, root: string): Promise<Values> {
  const { peer = {} } = typed;
  const isLongForm = job.kind === 'run' || job.kind === 'report';
  const namesPeers = !!(peer['nycrc-path'] ?? peer.config);
  const own = namesPeers ? undefined : findOwnSettings(root, warn)?.values;
  const found = namesPeers || (isLongForm && !own) ? await findPeerSettings(root, peer, !!job.asPeer) : undefined;
  const flags = withPeerFlags(typed, found);
  const settings = fromRoot(found ? peerValues(found, job, root) : (own ?? {}), root);

  // A short form names its own report.
  if (!isLongForm) settings.reporter = undefined;
  flags.watermarks = (flags.watermarks || settings.watermarks) && { ...settings.watermarks, ...flags.watermarks };
  if (found || (job.asPeer && !own)) return underFlags(settings, flags, job, root);

  if (flags.since ?? flags.diff) settings.since = settings.diff = undefined;
  if (flags[100]) for (const measure of MEASURES) settings[measure] = undefined;
  const values = { ...settings, ...(flags['check-coverage'] === false && NO_GATES), ...flags };
  return job.asPeer ? besideOwnSettings(values, flags) : values;
}

export interface OwnSettings {
  file: string;
  /** The keys that lead to the settings in that file. */
  keys: string[];
  values: Values;
}

export function findOwnSettings(root: string, onWarning?: (message: string) => void): OwnSettings | undefined {
  const manifest = readManifest(root, 'package.json');
  const json = readJson(root, SETTINGS_FILE);
  if (json && manifest.dascov) onWarning?.(`${SETTINGS_FILE} is used, and the "dascov" key of package.json is not`);
  if (json) return { file: SETTINGS_FILE, keys: [], values: ownSettings(SETTINGS_FILE, json) };
  if (manifest.dascov === undefined) return undefined;
  const values = ownSettings('package.json', asObject('package.json: "dascov"', manifest.dascov));
  return { file: 'package.json', keys: ['dascov'], values };
}

const NO_GATES: Values = Object.fromEntries(
  [...MEASURES, '100', 'thresholds', 'changed', 'changed-branches', 'max-lost', 'max-drop', 'ratchet'].map((name) => [
    name,
    undefined,
  ]),
);

/** Paths in settings start from the root, and those in flags from the current folder. */
function fromRoot(settings: Values, root: string): Values {
  const place = (path: string): string => (path === '-' || root === process.cwd() ? path : resolve(root, path));
  const placed = { ...settings, reporter: settings.reporter?.map((text) => text.replace(/(?<==).+/s, place)) };
  for (const name of ['report-dir', 'temp-dir', 'diff', 'baseline'] as const) placed[name] &&= place(placed[name]);
  placed.index &&= placed.index.map(place);
  placed.layouts &&= placed.layouts.map(place);
  placed.src &&= placed.src.map(place);
  placed.place &&= placed.place.map((text) =>
    text.replace(/^([^=]+)=(.*)$/s, (_, input, folder) => `${place(input)}=${place(folder || '.')}`),
  );
  return placed;
}

function ownSettings(file: string, { $schema: _, thresholds, watermarks, ...rest }: Json): Values {
  const values = readOptions(file, rest, SETTABLE, ['thresholds', 'watermarks']);
  if (watermarks !== undefined) values.watermarks = readWatermarks(`${file}: "watermarks"`, watermarks);
  if (thresholds === undefined) return values;
  const byGlob = Object.entries(asObject(`${file}: "thresholds"`, thresholds)).map(([glob, each]) => {
    const where = `${file}: the thresholds for "${glob}"`;
    if (glob === '') throw new InputError(`${file}: "thresholds" has an empty glob`);
    return { ...readOptions(where, asObject(where, each), PER_GLOB), glob };
  });
  return { ...values, thresholds: byGlob };
}

function readOptions(where: string, json: Json, allowed: [string, Option][], others: string[] = []): Values {
  const options = new Map(allowed);
  const keys = [...[...options.keys()].map(camelCase), ...others];
  const values: Json = {};
  for (const [key, value] of Object.entries(json)) {
    const name = kebabCase(key);
    const option = options.get(name);
    if (!option)
      throw new InputError(
        `${where}: unknown key "${key}". ${didYouMean(key, keys, `The keys are: ${keys.join(', ')}`)}`,
      );
    if (name in values)
      throw new InputError(`${where}: "${name}" and "${camelCase(name)}" are one setting; keep one of them`);
    values[name] = settingValue(`${where}: "${key}"`, option, value);
  }
  return values;
}
