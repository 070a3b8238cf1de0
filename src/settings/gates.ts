/** The part of the settings that says what must hold. */

import { InputError } from '../basics/messages.ts';
import { warn } from '../basics/stderr.ts';
import { ALL_MEASURES } from '../coverage/model.ts';
import type { Demands, Limits } from '../gate/demands.ts';
import { measuresOf } from './files-and-run.ts';
import type { Values } from './options.ts';
import type { GateSettings } from './settings.ts';

/** Flags that make the figures those of other files or code than the settings mean. */
const SELECTING = [
  'include',
  'exclude',
  'extension',
  'src',
  'all',
  'default-excludes',
  'ignore-class-method',
  'measure',
] as const;

export function demandsOf(values: Values): Demands {
  const limitsOf = (given: Values & { glob?: string }): Limits => ({
    glob: given.glob,
    percents: Object.fromEntries(ALL_MEASURES.map((measure) => [measure, given[measure]])),
    wantsAll: !!given[100],
    perFile: given['per-file'] ?? !!values['per-file'],
  });
  return {
    limits: [limitsOf(values), ...(values.thresholds ?? []).map(limitsOf)],
    changed: values.changed,
    changedBranches: values['changed-branches'],
    maxLost: values['max-lost'],
    maxDrop: values['max-drop'],
    checks: values['check-coverage'],
    hasDefaultLines: values.hasDefaultLines,
    hasConditions: measuresOf(values).includes('conditions'),
  };
}

export function gateSettings(values: Values): GateSettings {
  const { since, diff, baseline } = values;
  return { ...demandsOf(values), since, diff, baseline, allowUnmeasured: !!values['allow-unmeasured'] };
}

export function checkGates(values: Values): void {
  for (const name of ['changed', 'changed-branches'] as const) {
    if (values[name] !== undefined && !(values.since ?? values.diff))
      throw new InputError(`--${name} needs a change. Add --since <ref> or --diff <file>`);
  }
  for (const name of ['max-lost', 'max-drop'] as const) {
    if (values[name] !== undefined && !values.baseline)
      throw new InputError(`--${name} needs an earlier run. Add --baseline <file>`);
  }
  if (values.since && values.diff) throw new InputError('--since and --diff each say what changed. Give one of them');
  const percents = [
    ...[...ALL_MEASURES, 'changed' as const, 'changed-branches' as const].map((name) => [`--${name}`, values[name]]),
    ...(values.thresholds ?? []).flatMap((each) =>
      ALL_MEASURES.map((name) => [`"${name}" of ${each.glob}`, each[name]]),
    ),
  ];
  // Other tools write 90% as 0.9, which here lets nearly anything pass.
  for (const [name, percent] of percents.filter(([, each]) => Number(each) > 0 && Number(each) < 1)) {
    const meant = Number(`${percent}e2`);
    warn(`${name} is ${percent}%, which is less than one in a hundred. For ${meant}%, write ${meant}`);
  }
}

/** `own` are the values of dascov's settings file, whose thresholds are to be raised. */
export function ratchetSettings(own: Values | undefined, flags: Values): GateSettings['ratchet'] {
  if (
    !own ||
    !demandsOf(own).limits.some(({ wantsAll, percents }) => wantsAll || Object.values(percents).some(Boolean))
  ) {
    throw new InputError(
      '--ratchet needs a threshold to raise, in dascov.config.json or the "dascov" key of package.json, as in: { "lines": 0 }',
    );
  }
  const differs = (name: (typeof SELECTING)[number]): boolean =>
    flags[name] !== undefined && JSON.stringify(flags[name]) !== JSON.stringify(own[name]);
  // `--all` can only lower the figures.
  const flag = SELECTING.find((name) => differs(name) && !(name === 'all' && flags.all));
  return {
    obstacle: flag && `--${flags[flag] === false ? 'no-' : ''}${flag} selects other code than the settings do`,
    patterns: [...(own.include ?? []), ...(own.exclude ?? [])],
  };
}
