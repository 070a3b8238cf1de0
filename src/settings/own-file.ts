/** Reads dascov's own settings file. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from '../basics/messages.ts';
import { ALL_MEASURES } from '../coverage/model.ts';
import { asObject, type Json, readJson, readManifest } from './json-file.ts';
import { didYouMean, settingValue } from './option-values.ts';
import { camelCase, kebabCase, OPTION_LIST, type Option, type Values } from './options.ts';
import { readWatermarks } from './watermarks.ts';

const SETTINGS_FILE = 'dascov.config.json';

export const SETTABLE = OPTION_LIST.filter(([, { not }]) => not !== 'settings');
/** What may be set for each glob under `thresholds`. */
export const PER_GLOB = SETTABLE.filter(([name]) => [...ALL_MEASURES, '100', 'per-file'].includes(name));

const UNREAD_FILES = [
  ...['js', 'cjs', 'mjs', 'ts', 'cts', 'mts', 'jsonc', 'json5', 'yaml', 'yml', 'toml'].map(
    (extension) => `dascov.config.${extension}`,
  ),
  ...['', '.json', '.js', '.cjs', '.yaml', '.yml'].map((extension) => `.dascovrc${extension}`),
  'dascov.json',
  '.dascov.json',
];

export interface OwnSettings {
  file: string;
  /** The keys that lead to the settings in that file. */
  keys: string[];
  values: Values;
}

export function findOwnSettings(root: string, onWarning?: (message: string) => void): OwnSettings | undefined {
  const manifest = readManifest(root, 'package.json');
  const json = readJson(root, SETTINGS_FILE);
  for (const name of UNREAD_FILES.filter((each) => existsSync(resolve(root, each))))
    onWarning?.(`dascov does not read ${name}, so its settings do not apply. Move them to ${SETTINGS_FILE}`);
  if (json && manifest.dascov) onWarning?.(`${SETTINGS_FILE} is used, and the "dascov" key of package.json is not`);
  if (json) return { file: SETTINGS_FILE, keys: [], values: ownSettings(SETTINGS_FILE, json) };
  if (manifest.dascov === undefined) return undefined;
  const values = ownSettings('package.json', asObject('package.json: "dascov"', manifest.dascov));
  return { file: 'package.json', keys: ['dascov'], values };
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
      throw new InputError(`${where}: "${name}" and "${camelCase(name)}" are one setting. Keep one of them`);
    values[name] = settingValue(`${where}: "${key}"`, option, value);
  }
  return values;
}
