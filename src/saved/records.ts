/** What each record of version 1 must hold. A file may come from anywhere, so its checksum alone proves too little. */
import { MAX_COUNT, type Span } from '../coverage/model.ts';
import type { RunnerReport, RunnerSettings, RunnerThreshold } from '../coverage/runner.ts';
import type { Pattern, SelectionPart } from '../coverage/selection.ts';
import { ENGINES, type EngineChoice, FURTHER_MEASURES } from '../instrument/instrument.ts';
import type { Problem } from '../problems/problem.ts';
import {
  type Check,
  demand,
  flag,
  listOf,
  matching,
  number,
  objectOf,
  oneOf,
  optional,
  text,
  wholeNumbersUpTo,
} from './checks.ts';
import { isConsistent } from './counts.ts';
import {
  type LocalFacts,
  type Owner,
  type RunFacts,
  type SavedFile,
  type SavedLayout,
  type SavedScope,
  WHOLE_RUN,
} from './types.ts';

const folder = matching<string>((value) => typeof value === 'string' && !/^[/\\]|\0/.test(value));
const path = matching<string>((value) => folder(value) !== '');
/** Unlike a `path`, these are only compared, and never opened. */
const paths = listOf(text);
const positions = wholeNumbersUpTo(2 ** 32 - 1);
const span = matching<Span>((value) => positions(value).length === 4);

/** picomatch throws for a glob of which nothing is left without its `./` and its last slash. */
const glob = matching<string>((value) => !/^(?:\.\/)?\/?$/.test(text(value)));
const globPattern = objectOf<Exclude<Pattern, string>>({ glob, except: optional(listOf(glob)) });
const patterns = listOf<Pattern>((value) => (typeof value === 'string' ? value : globPattern(value)));

const engineName = oneOf(ENGINES);
const engineWithOptions = objectOf<Exclude<EngineChoice, string>>({
  name: engineName,
  ignoredMethods: listOf(text),
  countsTests: optional(flag),
  measures: optional(listOf(oneOf(FURTHER_MEASURES))),
});

export const runRecord = objectOf<RunFacts>({
  loaded: number,
  failed: flag,
  engine: (value) => (typeof value === 'string' ? engineName(value) : engineWithOptions(value)),
  scope: objectOf<SavedScope>({
    selections: listOf(objectOf<SelectionPart>({ folder, include: patterns, exclude: patterns })),
    defaultExcludes: flag,
    scriptFolder: optional(folder),
    copies: paths,
    fromRunners: optional(objectOf({ counted: paths, leftOut: paths })),
  }),
});

export const localRecord = objectOf<LocalFacts>({
  began: number,
  perTest: optional(flag),
  commandLine: optional(text),
});

export const problemRecord = objectOf<Problem>({
  kind: oneOf(['warning', 'unmeasured', 'damaged', 'settings']),
  text,
  file: optional(text),
});

const limit = optional(number);

export const runnerRecord = objectOf<RunnerSettings>({
  name: text,
  root: folder,
  choosesFiles: flag,
  hasSetupFiles: flag,
  thresholds: listOf(
    objectOf<RunnerThreshold>({
      label: optional(text),
      files: paths,
      limits: objectOf<RunnerThreshold['limits']>({
        statements: limit,
        branches: limit,
        functions: limit,
        lines: limit,
        conditions: limit,
      }),
      perFile: flag,
      ifEmpty: oneOf(['passes', 'fails', 'takes all']),
    }),
  ),
  reports: listOf(objectOf<RunnerReport>({ name: text, folder, file: optional(text), root: folder })),
});

type Decision = NonNullable<SavedLayout['decisions']>[number];

const layoutFields = objectOf<SavedLayout>({
  statements: positions,
  functions: positions,
  names: listOf(text),
  arms: positions,
  kinds: listOf(text),
  decisions: optional(
    listOf(
      objectOf<Decision>({
        line: (value) => positions([value])[0],
        shape: text,
        conditions: listOf(objectOf({ span, text })),
      }),
    ),
  ),
});

export const layoutRecord: Check<SavedLayout> = (value) => {
  const layout = layoutFields(value);
  demand(isConsistent(layout));
  return layout;
};

export const fileRecord = objectOf<Omit<SavedFile, 'layout'>>({
  path,
  digest: optional(text),
  owners: listOf(matching<Owner>((value) => value === WHOLE_RUN || Number.isInteger(value))),
  counts: wholeNumbersUpTo(MAX_COUNT),
});

export const importedRecord = objectOf<{ text: string }>({ text });
