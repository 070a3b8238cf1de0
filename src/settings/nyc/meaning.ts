/** Gives the settings and flags of nyc and c8 the meaning that those tools give them. */
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { MEASURES } from '../../coverage/model.ts';
import type { Job } from '../job.ts';
import type { Json } from '../json-file.ts';
import { settingValue } from '../option-values.ts';
import { findOption, type Values } from '../options.ts';
import { isKnownReporter } from '../outputs.ts';
import { readWatermarks, watermarksInFlags } from '../watermarks.ts';
import { withOriginals } from './compiled-globs.ts';
import { fromBase, PEER_EXCLUDES, peerPatterns } from './globs.ts';
import { PEER_OPTIONS, refusedAmong } from './options.ts';
import type { PeerSettings } from './search.ts';

/** A wrong value of these draws a warning. One of any other key stops the run. */
const LENIENT = /^(?:src|extension|require|ignore-class-method|silent|clean|temp-dir|watermarks|skip-empty)$/;

/** Turns the flags that only nyc and c8 have into values. */
export function withPeerFlags({ peer = {}, ...flags }: Values, found?: PeerSettings): Values {
  const instrument = peer.instrument ?? found?.json.instrument;
  for (const [name, instead] of refusedAmong({ ...peer, instrument }))
    throw new InputError(`dascov cannot honour --${name}${peer[name] === false ? '=false' : ''}. ${instead}`);
  const values: Values = flags;
  if (peer.a !== undefined && found?.tool !== 'c8') values.all ??= !!peer.a;
  if (peer['skip-empty'] !== undefined) values['skip-empty'] = !!peer['skip-empty'];
  const watermarks = watermarksInFlags(peer);
  return watermarks ? { ...values, watermarks } : values;
}

/** What their settings say, with `include` and `exclude` still as they wrote them. */
export function peerValues({ tool, where, base, json }: PeerSettings, job: Job, root: string): Values {
  const { $schema: _, a, c, cwd, ...keys } = json;
  if (tool === 'nyc') Object.assign(keys, a !== undefined && { all: a }, c !== undefined && { cache: c });
  const given: Json = {};
  const unknown: string[] = [];
  for (const [key, value] of Object.entries(keys)) {
    const fate = PEER_OPTIONS.get(key)?.fate;
    const option = findOption(key === 'skip-empty' ? 'skip-full' : key);
    try {
      if (key === 'watermarks') given[key] = readWatermarks(`${where}: "${key}"`, value);
      else if (fate && option) given[key] = settingValue(`${where}: "${key}"`, option, value);
      else if (!fate || fate === 'works') unknown.push(key);
    } catch (error) {
      if (!(error instanceof InputError && LENIENT.test(key))) throw error;
      warn(`${error.message}, so it is not used`);
    }
  }
  const values: Values = given;
  unknown.push(...(values.reporter ?? []).flatMap((name) => (isKnownReporter(name) ? [] : `the reporter ${name}`)));
  values.reporter &&= values.reporter.filter(isKnownReporter);
  if (unknown.length > 0) warn(`${where}: dascov cannot honour ${unknown.join(', ')}`);
  // To c8, false is the default, and says no more than its absence.
  if (tool === 'c8') keys['exclude-after-remap'] = true;
  for (const [name, instead] of refusedAmong(keys)) warn(`${where}: dascov cannot honour ${name}. ${instead}`);

  const measured = typeof cwd === 'string' && tool === 'nyc' ? resolve(base, cwd) : base;
  if (measured !== root && job.kind === 'run')
    warn(`with ${where}, nyc measures ${measured}. For the same, use --root ${relative('.', measured) || '.'}`);
  // Their `report` is not silenced by a setting that is meant for the run.
  if (job.kind === 'report') values.silent = undefined;
  return base === root ? values : placed(values, base, root);
}

function placed(values: Values, base: string, root: string): Values {
  return {
    ...values,
    include: fromBase(values.include as string[] | undefined, base, root),
    exclude: fromBase(values.exclude as string[] | undefined, base, root),
    'report-dir': resolve(base, values['report-dir'] ?? 'coverage'),
    'temp-dir': values['temp-dir'] && resolve(base, values['temp-dir']),
    require: values.require?.map((name) => (name.startsWith('.') ? resolve(base, name) : name)),
  };
}

/** `settings` are theirs, or empty. What is returned has the flags in it. */
export function underFlags(settings: Values, flags: Values, job: Job, root: string): Values {
  const values = {
    ...settings,
    ...flags,
    ...thresholds(settings, flags, job),
    ...selection(settings, flags, job, root),
  };
  if (flags.reporter && !job.asPeer) return values;
  // In dascov's own forms, the page is in its usual place as well.
  return withLcovPage(values, job.asPeer ? [] : ['html']);
}

/** To them, `lcov` is the tracefile and the pages. */
function withLcovPage(values: Values, more: string[] = []): Values {
  const page = `html=${join(values['report-dir'] ?? 'coverage', 'lcov-report', 'index.html')}`;
  return { ...values, reporter: values.reporter?.flatMap((name) => (name === 'lcov' ? [name, page, ...more] : name)) };
}

/** Without `check-coverage`, the thresholds of their settings are mere numbers. One in a flag is a gate even so. */
function thresholds(settings: Values, flags: Values, { asPeer }: Job): Values {
  const whole = flags[100] ?? (flags['check-coverage'] !== false && settings[100]);
  const checks = flags['check-coverage'] ?? settings['check-coverage'];
  // All that `check-coverage` stands for is spelled out.
  const values: Values = { 100: whole, 'check-coverage': flags['check-coverage'] === false ? false : undefined };
  values.hasDefaultLines =
    !!checks && !whole && (flags.lines ?? settings.lines) === undefined && !settings['check-coverage'];
  for (const measure of MEASURES) {
    const set = checks && !whole ? (settings[measure] ?? (measure === 'lines' ? '90' : undefined)) : undefined;
    const isOverruled = asPeer && (flags[100] || flags['check-coverage'] === false);
    const flag = isOverruled ? undefined : flags[measure];
    const percent = flag ?? set;
    // They take 0 for no threshold. As a flag it is one in dascov's own forms, and lifts that of `100`.
    const keepsZero = flag !== undefined && (!asPeer || whole);
    values[measure] = Number(percent) === 0 && !keepsZero ? undefined : percent;
  }
  return values;
}

function selection(settings: Values, flags: Values, job: Job, root: string): Values {
  const given = (job.asPeer ? { ...settings, ...flags } : settings) as { include?: string[]; exclude?: string[] };
  const [include, exclude] = job.asPeer
    ? withOriginals(given.include, given.exclude, root)
    : [given.include, given.exclude];
  if (exclude?.some((glob) => /^!.*node_modules/.test(glob)))
    warn('node_modules is never measured, whatever "exclude" says. To measure a package, give its folder as --root');
  const hasTheirDefaults = job.asPeer && job.kind === 'run' && flags['default-excludes'] === undefined;
  const patterns = peerPatterns(include, exclude ?? (hasTheirDefaults ? PEER_EXCLUDES : []));
  return {
    include: (!job.asPeer && flags.include) || patterns.include,
    exclude: (!job.asPeer && flags.exclude) || patterns.exclude,
    // Their `exclude` replaces their default one.
    'default-excludes': flags['default-excludes'] ?? (exclude || hasTheirDefaults ? false : undefined),
    hasPeerExcludes: flags['default-excludes'] === undefined,
  };
}

/** Beside dascov's own settings, the patterns and reporters of a line in their form still mean what they do there. */
export function besideOwnSettings(values: Values, flags: Values): Values {
  const { include, exclude = [] } = peerPatterns(flags.include as string[], flags.exclude as string[]);
  return {
    ...(flags.reporter ? withLcovPage(values) : values),
    include: flags.include ? include : values.include,
    exclude: flags.exclude ? exclude : [...(values.exclude ?? []), ...exclude],
    'default-excludes': values['default-excludes'] ?? (flags.exclude ? false : undefined),
  };
}
