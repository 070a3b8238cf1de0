/** One run of a test runner: it marks all that the runner starts, and at its end passes the runner's answers on. */

import { resolve } from 'node:path';
import { existsSync, readBytes } from '../basics/disk.ts';
import { appendLine, readLines } from '../basics/json-lines.ts';
import { listSome } from '../basics/messages.ts';
import { isCodePath, relativeToRoot } from '../basics/paths.ts';
import { filesBelow } from '../basics/project-files.ts';
import { MEASURES } from '../coverage/model.ts';
import type { RunnerThreshold } from '../coverage/runner.ts';
import { log, logProblem } from '../problems/log.ts';
import { warning } from '../problems/problem.ts';
import { RAN_PREFIX, RUNNERS_NAME } from '../runtime/counters/run-folder.ts';
import type { RunnerAnswers } from '../runtime/counters/runner-answers.ts';
import { OUTSIDE_TESTS } from '../runtime/counters/runner-answers.ts';
import type { Loader } from '../runtime/loader.ts';
import { withOriginalBuiltIns } from '../runtime/original-built-ins.ts';
import { testWorkerId } from '../runtime/run-settings.ts';
import { inheritedRole, passRoleOn, type RunnerRole } from '../runtime/runner-role.ts';
import { findSourceMap, parseSourceMap } from '../runtime/source-map.ts';
import { noteDone, noteFailed } from '../runtime/tools/hooking.ts';

export type Answers = Omit<RunnerAnswers, 'id' | 'name'>;

/** How the runner's own coverage counts. From version 4, Vitest turns V8's ranges into istanbul's statements. */
export type Provider = 'istanbul' | 'V8 by ranges' | 'V8 by syntax';

const V8_HINT = /\/[/*][\s*]*(?:[cv]8 ignore|node:coverage (?:ignore|disable))/;

/** The ids of the runs that this thread has started. */
const ownIds = new Set<string>();

/** Whether a test has started this thread. A runner in it works on a fixture, and its settings are not the project's. */
export function isStartedByTest({ settings }: Loader): boolean {
  const role = inheritedRole();
  return (!!role && !ownIds.has(role.id)) || testWorkerId() !== settings.startedIn;
}

function sourcesInMapOf(file: string): string[] {
  const link = findSourceMap(file, String(readBytes(file) ?? ''));
  const { sources, sourceRoot } = (parseSourceMap(link?.json) ?? {}) as { sources?: unknown; sourceRoot?: unknown };
  if (!link || !Array.isArray(sources)) return [];
  const files = sources.map((name) => resolve(link.folder, String(sourceRoot ?? ''), String(name)));
  return files.filter((each) => !each.includes('node_modules') && existsSync(each));
}

export class RunnerRun {
  readonly role: RunnerRole;
  private readonly loader: Loader;
  private readonly name: string;

  constructor(loader: Loader, name: string, id = Math.random().toString(36).slice(2, 10)) {
    this.loader = loader;
    this.name = name;
    this.role = { id };
    ownIds.add(id);
  }

  /** From now on, what this thread loads and starts is the runner's. */
  enter(choices?: Omit<RunnerRole, 'id'>): void {
    Object.assign(this.role, choices);
    this.loader.workFor(this.role, OUTSIDE_TESTS);
    passRoleOn(this.role);
  }

  /** A process that this thread starts later runs beside the runner. */
  leave(): void {
    if (inheritedRole()?.id === this.role.id) passRoleOn(undefined);
  }

  /** The files that were instrumented for the runner. */
  ran(): string[] {
    return readLines<string>(this.loader.settings.folder, RAN_PREFIX + this.role.id);
  }

  /** The files to ask the runner about. */
  candidates(roots: readonly string[]): string[] {
    const onDisk = [...new Set(roots)].flatMap((root) => withOriginalBuiltIns(() => filesBelow(root, isCodePath)));
    const ran = this.ran();
    // Git may ignore the sources of compiled code, and then they are not among the others.
    return [...new Set([...onDisk, ...ran, ...(this.role.choosesFiles ? ran.flatMap(sourcesInMapOf) : [])])];
  }

  /** If the runner then ends without an answer, its settings are named as unread. */
  expectAnswer(): void {
    const why = 'it ended before it could be asked which files count';
    const { pid } = process;
    log(this.loader.settings.folder, { event: 'due', tool: this.name, duty: 'settings', pid, parent: pid, why });
  }

  answer(answers: Answers, provider?: Provider): void {
    if (provider) this.warnOfCounting(answers, provider);
    appendLine(this.loader.settings.folder, RUNNERS_NAME, { ...answers, id: this.role.id, name: this.name });
    noteDone(this.loader, this.name, 'settings');
  }

  fail(error: unknown): void {
    noteFailed(this.loader, this.name, 'settings', error);
  }

  warn(text: string): void {
    logProblem(this.loader.settings.folder, warning(text));
  }

  /** The runner's thresholds are judged on dascov's figures, so it says where those are known to be other figures. */
  private warnOfCounting({ thresholds, files }: Answers, provider: Provider): void {
    if (thresholds.length === 0 || provider === 'V8 by syntax') return;
    if (provider === 'V8 by ranges') {
      this.warn(
        `the v8 provider of ${this.name} counts lines of text, and dascov statements, so its thresholds are judged on other figures`,
      );
      return;
    }
    const counted = Object.keys(files).filter((file) => files[file] === 'counted' || files[file] === 'listed');
    const hinted = counted.filter((file) => isCodePath(file) && V8_HINT.test(String(readBytes(file))));
    const paths = hinted.map((file) => relativeToRoot(this.loader.settings.scope.root, file)).sort();
    if (paths.length > 0)
      this.warn(
        `dascov obeys the ignore hints for c8 and V8 in ${listSome(paths)}, which the istanbul provider of ${this.name} does not. Remove them, or write \`istanbul ignore\``,
      );
  }

  warnOfOptions(names: readonly string[]): void {
    if (names.length > 0) this.warn(`dascov does not apply these settings of ${this.name}: ${names.join(', ')}`);
  }
}

/** The runners compare a percentage that is rounded down to two places, which is the same as rounding the limit up. */
export function limitsOf(given: unknown): RunnerThreshold['limits'] {
  const entries = MEASURES.flatMap((measure) => {
    const limit = Number((given as Record<string, unknown> | undefined)?.[measure] ?? Number.NaN);
    if (!limit) return [];
    return [[measure, limit < 0 ? Math.ceil(limit) || 100 : Math.ceil(Number((limit * 100).toFixed(6))) / 100]];
  });
  return Object.fromEntries(entries);
}
