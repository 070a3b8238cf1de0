import { appendLine } from '../basics/json-lines.ts';
import { isCodePath, relativeToRoot } from '../basics/paths.ts';
import { isInProject, scopeSelector } from '../coverage/selection.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import { log, logProblem } from '../problems/log.ts';
import type { Failure, ModuleText } from '../transform/instrument-module.ts';
import { type Transformed, type TransformJob, transform } from '../transform/transform.ts';
import { RAN_PREFIX, storeRecord } from './counters/run-folder.ts';
import { ownerOf } from './counters/runner-answers.ts';
import type { CounterStore } from './counters/store.ts';
import { Ledger } from './ledger.ts';
import { isOwnLoad, withOriginalBuiltIns } from './original-built-ins.ts';
import { hasNodeFlag, type RunSettings } from './run-settings.ts';
import type { RunnerRole } from './runner-role.ts';
import { inheritedRole, withIgnoredMethods } from './runner-role.ts';
import { spelledIn } from './spelling.ts';
import type { TestTracker } from './tests/tracker.ts';
import { mayTranspile, TypeScriptFiles } from './typescript/decision.ts';

/** What one thread knows of the run. Every hook and every integration works through it. */
export class Loader {
  readonly settings: RunSettings;
  readonly ledger: Ledger;
  readonly typescript: TypeScriptFiles;
  /** The script whose `main` may be called. It always gets counters, which tell whether `main` has run. */
  readonly entry: string | undefined;
  /** The entry point of this thread, if it came through the resolve hook. */
  mainUrl: string | undefined;
  /** With `--per-test`. */
  tests: TestTracker | undefined;
  /** Takes a message with counts from a page. */
  receive: (message: unknown) => void = () => {};
  /** The test runner that this thread works for. */
  role: RunnerRole | undefined;
  /** Whether that runner counts a file, which may be one that dascov's defaults leave out. */
  countsForRunner: (file: string) => boolean = () => false;
  /** The run's, with the methods that the runner ignores. */
  engine: EngineChoice;
  /** Absent on a thread that only rewrites modules for another. */
  store: CounterStore | undefined;
  private readonly toldToRunner = new Set<string>();
  private readonly selects: (file: string) => boolean;
  readonly keepsLinks = hasNodeFlag(/^--preserve-symlinks/);

  constructor(settings: RunSettings, entry?: string) {
    this.settings = settings;
    this.entry = entry;
    this.role = inheritedRole();
    this.engine = withIgnoredMethods(settings.engine, this.role?.ignoredMethods);
    const { scope } = settings;
    // Only a pattern can load a package.
    const hasPatterns = scope.include.length + scope.exclude.length > 0;
    const selects = hasPatterns ? withOriginalBuiltIns(() => scopeSelector(scope)) : scopeSelector(scope);
    this.selects = (file) => selects(this.spell(file));
    this.typescript = new TypeScriptFiles(settings);
    this.ledger = new Ledger(settings, this.selects);
  }

  /** Code that loads from now on counts for this runner, and for one of its projects if that is given. */
  workFor(role: RunnerRole | undefined, project?: string): void {
    this.role = role;
    this.engine = withIgnoredMethods(this.settings.engine, role?.ignoredMethods);
    if (this.store) this.store.owner = role ? ownerOf(role.id, project) : '';
  }

  /** The runner will be asked whether it counts the file. */
  tellRunner(file: string): void {
    const id = this.role?.id;
    if (!id || this.toldToRunner.has(id + file)) return;
    this.toldToRunner.add(id + file);
    appendLine(this.settings.folder, RAN_PREFIX + id, file);
  }

  spell(file: string): string {
    return spelledIn(this.settings, file);
  }

  isEntry(file: string): boolean {
    return !!this.entry && this.spell(file) === this.entry;
  }

  /** A quick test, which spares the hooks from decoding the source of a dependency. */
  mayChange(file: string): boolean {
    if (isOwnLoad()) return false;
    return (
      this.keepsLinks ||
      this.isEntry(file) ||
      isInProject(this.settings.scope, this.spell(file)) ||
      this.transpiles(file)
    );
  }

  transpiles(file: string): boolean {
    return mayTranspile(file, this.settings);
  }

  /** Transforms a module, and accounts for the result. A failure is left to the caller, who may have another way. */
  transform(job: TransformJob, text: ModuleText & { bytes?: Buffer }): Transformed {
    const { cache, folder, scope } = this.settings;
    const { file } = job;
    const made = transform(cache, job, text, withOriginalBuiltIns);
    if (made.counters && this.settings.verbose)
      log(folder, { event: 'instrumented', pid: process.pid, source: file, after: job.compiler?.name });
    if (made.counters) this.tellRunner(file);
    if (made.counters) storeRecord(folder, made.counters, made.record);
    else if (job.engine && !made.failure) this.ledger.excuse(file, 'an ignore hint leaves all of it out');
    for (const each of made.warnings)
      logProblem(folder, { kind: 'warning', text: `${relativeToRoot(scope.root, file)}:${each}`, file });
    return made;
  }

  /** Tells the run that a module goes on without counters. */
  reportFailure({ file, compiler }: Pick<TransformJob, 'file' | 'compiler'>, { cause, why, line }: Failure): void {
    const { folder, scope } = this.settings;
    const text = `${relativeToRoot(scope.root, file)}${line && !compiler ? `:${line}` : ''}: not measured, as ${why}`;
    if (cause === 'syntax' && !compiler) log(folder, { event: 'unparsed', text, file });
    else if (cause !== 'no source map') logProblem(folder, { kind: 'unmeasured', text, file });
    else if (isCodePath(file)) this.ledger.lose(file, why);
    // A loader makes a module of a style sheet or a text too.
    else logProblem(folder, { kind: 'warning', text, file });
  }
}
