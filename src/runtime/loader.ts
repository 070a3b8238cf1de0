import { isCodePath, relativeToRoot } from '../basics/paths.ts';
import type { Runner } from '../coverage/runner.ts';
import { isInProject, scopeSelector } from '../coverage/selection.ts';
import { log, logProblem } from '../problems/log.ts';
import type { Failure, ModuleText } from '../transform/instrument-module.ts';
import { type Transformed, type TransformJob, transform } from '../transform/transform.ts';
import { storeRecord } from './counters/run-folder.ts';
import { Ledger } from './ledger.ts';
import { isOwnLoad, withOriginalBuiltIns } from './original-built-ins.ts';
import { hasNodeFlag, type RunSettings } from './run-settings.ts';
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
  runner: Runner | undefined;
  /** Whether that runner's settings count a file, which may be one that dascov's defaults leave out. */
  countsForRunner: (file: string) => boolean = () => false;
  private readonly selects: (file: string) => boolean;
  readonly keepsLinks = hasNodeFlag(/^--preserve-symlinks/);

  constructor(settings: RunSettings, entry?: string) {
    this.settings = settings;
    this.entry = entry;
    const { scope } = settings;
    // Only a pattern can load a package.
    const hasPatterns = scope.include.length + scope.exclude.length > 0;
    const selects = hasPatterns ? withOriginalBuiltIns(() => scopeSelector(scope)) : scopeSelector(scope);
    this.selects = (file) => selects(this.spell(file));
    this.typescript = new TypeScriptFiles(settings);
    this.ledger = new Ledger(settings, this.selects);
  }

  useRunner(runner: Runner): void {
    this.runner = runner;
    if (!runner.choosesFiles || runner.isNested) return;
    const counts = withOriginalBuiltIns(() => scopeSelector({ ...this.settings.scope, runners: [runner] }, true));
    this.countsForRunner = (file) => counts(this.spell(file));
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
