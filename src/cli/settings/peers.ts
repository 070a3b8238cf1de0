/** The JSON settings of nyc and c8, with the meaning that those tools give them. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { MEASURES } from '../../coverage/model.ts';
import type { Pattern } from '../../coverage/selection.ts';
import { findReporter } from '../../report/reporters.ts';
import { warn } from '../messages.ts';
import { kebabCase, OPTIONS, type Values } from '../options.ts';
import { settingValue } from '../values.ts';
import { asObject, type Json, readJson } from './json-file.ts';

const PEERS = [
  { key: 'nyc', files: ['.nycrc', '.nycrc.json'] },
  { key: 'c8', files: ['.c8rc', '.c8rc.json'] },
];
const UNREADABLE = ['.nycrc.yml', '.nycrc.yaml', 'nyc.config.js', 'nyc.config.cjs', 'nyc.config.mjs'];

const SAME_MEANING = [
  ...MEASURES,
  '100',
  'all',
  'cache',
  'check-coverage',
  'per-file',
  'report-dir',
  'skip-full',
  'include',
  'exclude',
  'reporter',
] as const;
const SYNONYMS: Record<string, string> = {
  'reports-dir': 'report-dir',
  o: 'report-dir',
  r: 'reporter',
  n: 'include',
  x: 'exclude',
};
/** Keys for the workings of the other tool, and values that dascov always has. */
const WITHOUT_EFFECT = /^(?:\$schema|temp-dir(?:ectory)?|cache-dir)$/;
const ALWAYS_TRUE =
  /^(?:source-map|produce-source-map|instrument|clean|exclude-node-modules|exclude-after-remap|es-modules)$/;

/** `forced` is the `--check-coverage` flag, without which these tools take thresholds as mere numbers. */
export function peerSettings(root: string, manifest: Json, forced: boolean | undefined): Values {
  for (const { key, files } of PEERS) {
    const file = files.find((name) => existsSync(join(root, name)));
    if (!file && manifest[key] === undefined) continue;
    const inManifest = manifest[key] === undefined ? {} : asObject(`package.json: "${key}"`, manifest[key]);
    const json = {
      ...flattened(root, 'package.json', inManifest),
      ...(file && flattened(root, file, readJson(root, file) ?? {})),
    };
    return translate(file ?? `package.json's "${key}"`, json, forced);
  }
  const unreadable = UNREADABLE.find((name) => existsSync(join(root, name)));
  if (unreadable) warn(`${unreadable} is not read, as only JSON settings are. Its thresholds do not apply`);
  return {};
}

/** With one spelling for each key, and with the JSON files that it extends. Other parents stay under `extends`. */
function flattened(root: string, file: string, { extends: parents = [], ...own }: Json, chain: string[] = []): Json {
  if (chain.includes(file)) throw new InputError(`${file} extends itself`);
  const flat: Json = {};
  for (const parent of [parents].flat()) {
    const path = join(dirname(file), String(parent));
    const json = /^\.(?!.*\.[cm]?js$|.*\.ya?ml$)/.test(String(parent)) ? readJson(root, path) : undefined;
    Object.assign(flat, json ? flattened(root, path, json, [...chain, file]) : { extends: parent });
  }
  for (const [key, value] of Object.entries(own))
    flat[Object.hasOwn(SYNONYMS, kebabCase(key)) ? SYNONYMS[kebabCase(key)] : kebabCase(key)] = value;
  return flat;
}

function translate(where: string, json: Json, forced: boolean | undefined): Values {
  const given: Json = {};
  const refused: string[] = [];
  for (const [key, value] of Object.entries(json)) {
    const name = SAME_MEANING.find((known) => known === key);
    if (name) given[name] = settingValue(`${where}: "${key}"`, OPTIONS[name], value);
    else if (!WITHOUT_EFFECT.test(key) && !(ALWAYS_TRUE.test(key) && value === true)) refused.push(key);
  }
  const { include, exclude, reporter, ...rest } = given;
  const values: Values = rest;

  // To them, `lcov` is the tracefile and the pages.
  const reporters = (reporter as string[] | undefined)?.flatMap((name) =>
    name === 'lcov' ? ['lcov', 'html'] : name === 'html-spa' ? 'html' : name,
  );
  refused.push(
    ...(reporters ?? []).filter((name) => name !== 'none' && !findReporter(name)).map((name) => `the reporter ${name}`),
  );
  values.reporter = reporters?.filter(findReporter);
  if (refused.length > 0) warn(`${where}: dascov cannot honour ${refused.join(', ')}`);

  const [included, notIncluded] = bySign(include as string[] | undefined);
  const [excluded, notExcluded] = bySign(exclude as string[] | undefined);
  values.include = included.map((glob): Pattern => ({ glob }));
  values.exclude = [...excluded, ...notIncluded].map((glob): Pattern => ({ glob, except: notExcluded }));
  // Their `exclude` replaces their default one.
  if (exclude) values['default-excludes'] = false;

  const checks = forced ?? (values['check-coverage'] || values[100]);
  values.lines ??= '90';
  for (const measure of MEASURES)
    if (!checks || values[100] || Number(values[measure]) === 0) values[measure] = undefined;
  // All that it stands for is spelled out now.
  return { ...values, 'check-coverage': undefined };
}

function bySign(globs: string[] = []): [plain: string[], negated: string[]] {
  return [
    globs.filter((glob) => glob[0] !== '!'),
    globs.filter((glob) => glob[0] === '!').map((glob) => glob.slice(1)),
  ];
}
