/** `--ratchet`: writes the figures that were reached into the settings. */
import { chmodSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { uniqueName } from '../../basics/disk.ts';
import { InputError } from '../../basics/messages.ts';
import { say } from '../../basics/stderr.ts';
import { MEASURES } from '../../coverage/model.ts';
import { findRaises } from '../../gate/ratchet.ts';
import { checkWritable, type Destination, destinationOf, writing } from '../../report/output/destination.ts';
import { withNumbers } from '../../settings/edit-json.ts';
import type { Values } from '../../settings/options.ts';
import { findOwnSettings } from '../../settings/own-file.ts';
import type { Review } from '../check/check.ts';
import type { Gathered } from '../collect/live-run.ts';

/** Flags that make the figures those of other files or code than the settings mean. */
const SELECTING = ['include', 'exclude', 'extension', 'src', 'all', 'default-excludes', 'ignore-class-method'] as const;

/** Checks the settings now, and returns the function to call once every gate has passed. */
export function planRatchet(flags: Values, root: string): (gathered: Gathered, review: Review) => void {
  const own = flags.peer?.['nycrc-path'] || flags.peer?.config ? undefined : findOwnSettings(root);
  const limits = own ? [own.values, ...(own.values.thresholds ?? [])] : [];
  if (!own || !limits.some((each) => each[100] || MEASURES.some((measure) => each[measure] !== undefined))) {
    throw new InputError(
      '--ratchet needs a threshold to raise, in dascov.config.json or the "dascov" key of package.json, as in: { "lines": 0 }',
    );
  }
  return (gathered, review) => {
    const obstacle = obstacleTo(own.values, flags, gathered, review);
    if (obstacle) say(`no threshold is raised, since ${obstacle}`);
    else raise(root, gathered, review);
  };
}

function obstacleTo(
  settings: Values,
  flags: Values,
  { run, warnings }: Gathered,
  { damage }: Review,
): string | undefined {
  if (run?.failed) return 'the program failed';
  if (damage.length > 0 || ((flags['allow-empty'] ?? settings['allow-empty']) && warnings.length > 0))
    return 'the data may be incomplete';
  const differs = (name: (typeof SELECTING)[number]): boolean =>
    flags[name] !== undefined && JSON.stringify(flags[name]) !== JSON.stringify(settings[name]);
  // `--all` can only lower the figures.
  const flag = SELECTING.find((name) => differs(name) && !(name === 'all' && flags.all));
  if (flag) return `--${flags[flag] === false ? 'no-' : ''}${flag} selects other code than the settings do`;
  if (!run || run.ending) return undefined;
  const { include, exclude } = run.options.scope;
  const isNarrowed = [...include, ...exclude].some((pattern) =>
    typeof pattern === 'string'
      ? !settings.include?.includes(pattern) && !settings.exclude?.includes(pattern)
      : !(settings.extension && pattern.glob === '**/*'),
  );
  return isNarrowed ? 'the last run measured other files than the settings select' : undefined;
}

function raise(root: string, { unrecorded }: Gathered, { report }: Review): void {
  // Read again, as the program may have changed the file.
  const own = findOwnSettings(root);
  const raises = own ? findRaises(own.values, { files: report.files, unrecorded }) : [];
  if (!own || raises.length === 0) return;
  const destination = { ...destinationOf(join(root, own.file)), name: own.file };
  checkWritable(destination);
  const edited = withNumbers(
    writing(own.file, () => readFileSync(destination.path)),
    raises.map(({ glob, measure, to }) => ({
      keys: [...own.keys, ...(glob === undefined ? [] : ['thresholds', glob]), measure],
      text: to,
    })),
  );
  if (!edited) throw new InputError(`${own.file} changed while its thresholds were being raised`);
  replaceFile(destination, edited);
  say(
    `raised the thresholds in ${own.file}`,
    raises.map(({ glob, measure, from, to }) => `${measure}${glob ? ` of ${glob}` : ''}: ${from} to ${to}`),
  );
}

/** Whole or not at all, and with the permissions that it had. */
function replaceFile({ name, path }: Destination, bytes: Buffer): void {
  const temporary = `${path}.${uniqueName()}.tmp`;
  writing(name, () => {
    try {
      const { mode } = statSync(path);
      writeFileSync(temporary, bytes, { flag: 'wx', mode, flush: true });
      chmodSync(temporary, mode);
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
}
