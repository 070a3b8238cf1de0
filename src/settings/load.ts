/** Finds the project's settings, and lets the flags outrank them. */
import { resolve } from 'node:path';
import { InputError } from '../basics/messages.ts';
import { warn } from '../basics/stderr.ts';
import { ALL_MEASURES } from '../coverage/model.ts';
import { STANDARD_INPUT } from '../formats/find.ts';
import { fileSettings, realRoot, runSettings } from './files-and-run.ts';
import { checkGates, gateSettings, ratchetSettings } from './gates.ts';
import type { Job } from './job.ts';
import { besideOwnSettings, peerValues, underFlags, withPeerFlags } from './nyc/meaning.ts';
import { findPeerSettings } from './nyc/search.ts';
import type { Values } from './options.ts';
import { chooseOutputs, outputSettings } from './outputs.ts';
import { findOwnSettings } from './own-file.ts';
import type { Settings } from './settings.ts';

const GATES = [...ALL_MEASURES, '100', 'thresholds', 'changed', 'changed-branches', 'max-lost', 'max-drop', 'ratchet'];
const NO_GATES: Values = Object.fromEntries(GATES.map((name) => [name, undefined]));

/** Paths in settings start from the root, and those in flags from the current folder. */
function fromRoot(settings: Values, root: string): Values {
  const place = (path: string): string => (path === '-' || root === process.cwd() ? path : resolve(root, path));
  const placed = { ...settings, reporter: settings.reporter?.map((text) => text.replace(/(?<==).+/s, place)) };
  for (const name of ['report-dir', 'temp-dir', 'diff', 'baseline'] as const) placed[name] &&= place(placed[name]);
  for (const name of ['index', 'layouts', 'src'] as const) placed[name] &&= placed[name].map(place);
  placed.place &&= placed.place.map((text) =>
    text.replace(/^([^=]+)=(.*)$/s, (_, input, folder) => `${place(input)}=${place(folder || '.')}`),
  );
  return placed;
}

async function merged(typed: Values, job: Job, root: string): Promise<{ values: Values; own?: Values }> {
  const { peer = {} } = typed;
  const isLongForm = job.kind === 'run' || job.kind === 'report';
  const namesPeers = !!(peer['nycrc-path'] ?? peer.config);
  const own = namesPeers ? undefined : findOwnSettings(root, warn)?.values;
  const found = namesPeers || (isLongForm && !own) ? await findPeerSettings(root, peer, !!job.asPeer) : undefined;
  const flags = { ...withPeerFlags(typed, found), hasPeerExtensions: typed.extension ? job.asPeer : !!found };
  const settings = fromRoot(found ? peerValues(found, job, root) : (own ?? {}), root);
  // A line with no command word names its own report.
  if (!isLongForm) settings.reporter = undefined;
  flags.watermarks = (flags.watermarks || settings.watermarks) && { ...settings.watermarks, ...flags.watermarks };
  if (found || (job.asPeer && !own)) return { values: underFlags(settings, flags, job, root) };
  if (flags.since ?? flags.diff) settings.since = settings.diff = undefined;
  if (flags[100]) for (const measure of ALL_MEASURES) settings[measure] = undefined;
  const values = { ...settings, ...(flags['check-coverage'] === false && NO_GATES), ...flags };
  return { values: job.asPeer ? besideOwnSettings(values, flags) : values, own };
}

function settingsOf(values: Values, flags: Values, job: Job, root: string): Settings {
  return {
    // An `all` in the settings is meant for runs: coverage files may hold one package of many.
    files: fileSettings(values, root, 'inputs' in job && !!flags.all),
    run: runSettings(values),
    gates: gateSettings(values),
    outputs: outputSettings(values, flags),
  };
}

/** For a command that neither reports nor judges. `kind` says whether it takes the settings as a run or as a report does. */
export async function loadSettings(flags: Values, kind: 'run' | 'report'): Promise<Settings> {
  const job: Job = kind === 'run' ? { kind, command: [] } : { kind, inputs: [] };
  const root = realRoot(flags.root);
  return settingsOf({ ...(await merged(flags, job, root)).values, all: false }, flags, job, root);
}

function checkInputs(inputs: string[], flags: Values): void {
  if (flags.diff === STANDARD_INPUT && inputs.includes(STANDARD_INPUT))
    throw new InputError('standard input can hold the coverage file or the diff, but not both');
  if (flags['per-test'] && inputs.length > 0)
    throw new InputError('--per-test is for a live run, and does nothing to coverage files');
}

export async function loadJobSettings(flags: Values, job: Job): Promise<Settings> {
  if ('inputs' in job) checkInputs(job.inputs, flags);
  const root = realRoot(flags.root);
  const { values, own } = await merged(flags, job, root);
  const settings = settingsOf(values, flags, job, root);
  settings.outputs.reports = chooseOutputs(job, values, flags);
  checkGates(values);
  if (values.ratchet) settings.gates.ratchet = ratchetSettings(own, flags);
  return settings;
}
