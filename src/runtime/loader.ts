import { readBytes } from '../basics/disk.ts';
import { relativeToRoot } from '../basics/paths.ts';
import { realPath } from '../basics/spelling.ts';
import type { Runner } from '../coverage/runner.ts';
import { isInProject, scopeSelector, withoutVirtualFolder } from '../coverage/selection.ts';
import { isInstrumented } from '../instrument/counters.ts';
import { withoutByteOrderMark } from '../instrument/instrument.ts';
import type { ModuleKind } from '../instrument/layout/layout.ts';
import { withEdits } from '../instrument/typescript/transpile.ts';
import { log, logProblem } from '../problems/log.ts';
import { isLoss } from '../problems/problem.ts';
import { compiledOnce } from './cache/compiled.ts';
import { keepAssertMessages } from './columns/assert-message.ts';
import { keepCode } from './columns/ran-code.ts';
import type { Job, Outcome } from './compile.ts';
import { digestOf } from './counters/record.ts';
import { storeRecord } from './counters/run-folder.ts';
import { isHooksThread, nativeTypeScript } from './hooks/node-version.ts';
import { Ledger } from './ledger.ts';
import { isOwnLoad, withOriginalBuiltIns } from './original-built-ins.ts';
import { hasNodeFlag, type RunSettings } from './run-settings.ts';
import { findSourceMap, isWorthTracing } from './source-map.ts';
import { spelledIn } from './spelling.ts';
import type { TestTracker } from './tests/tracker.ts';
import { mayTranspile, TypeScriptFiles } from './typescript/decision.ts';
import { hookResolution } from './typescript/require.ts';

export interface Request {
  file: string;
  /** The text that Node.js, or the program's own loader, came up with. */
  source: string;
  kind?: ModuleKind;
  /** See `TranspileOptions`. */
  required?: boolean;
  /** Whether the module's URL has a query, as those of mocks do. */
  queried?: boolean;
  /** Whether the ledger is to expect the file, unless this is a stand-in. */
  expected?: boolean;
}

export type Prepared = Outcome & { code: string };

/** Decides what runs in a file's place. Every hook goes through it. */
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
  private readonly keepsLinks = hasNodeFlag(/^--preserve-symlinks/);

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

  /** Returns nothing for a file that is to run as it is. */
  prepare(request: Request): Prepared | undefined {
    if (!this.mayChange(request.file) || isInstrumented(request.source)) return undefined;
    const onDisk = readBytes(request.file);
    if (!onDisk) return undefined;
    const { scope, engine, cache, folder } = this.settings;
    const file = this.keepsLinks ? realPath(request.file) : this.spell(withoutVirtualFolder(request.file));
    const source = withoutByteOrderMark(request.source);
    const bytes = Buffer.from(source);
    // Whether a loader has changed the source. Equal bytes spare decoding the file.
    const altered = !bytes.equals(onDisk) && source !== withoutByteOrderMark(onDisk.toString());
    const real = altered && request.queried && !source.includes('sourceMappingURL=') && textWithin(source, file);
    if (real) {
      // A mocker has put lines of its own around the real module.
      const inner = this.prepare({ ...request, source: real });
      return inner && { ...inner, code: withEdits(source, [[real, inner.code]]) };
    }
    const transpiles = !altered && this.transpiles(file);
    const treatment = transpiles ? this.typescript.treat(file, source, request.required) : undefined;
    if (treatment && (treatment.transpile || this.typescript.runsNatively(file)))
      hookResolution((each) => this.transpiles(each), this.typescript.compiled);
    const selected = file === this.entry || this.selects(file);
    // The patterns are about originals, so a compiled file counts even where they leave it out.
    const mayBeCompiled = selected ? !transpiles : !altered && !transpiles && isInProject(scope, file);
    const link = mayBeCompiled ? findSourceMap(file, source) : undefined;
    const isStandIn = altered && !link && request.queried;
    const name = relativeToRoot(scope.root, file);
    const measured = (selected || isWorthTracing(name, link)) && !isStandIn;
    if (!measured) this.ledger.skipGenerated(file, name);
    if (isStandIn) this.ledger.excuse(file);

    if (!selected) this.tests?.noteUnmeasured(file);
    if (!measured && !transpiles) return undefined;

    const job: Job = {
      file,
      name,
      engine: measured ? engine : undefined,
      altered,
      digest: altered ? digestOf(textOf(file)) : undefined,
      transpile: treatment?.transpile,
      // The hooks thread cannot see whether the program has turned source maps on.
      shiftsMap: !!link && (altered || process.sourceMapsEnabled || isHooksThread()),
    };
    // Counters are named differently where Node.js prints TypeScript anew.
    const variant = treatment ? String(nativeTypeScript()) : '';
    const input = { source, bytes, kind: request.kind, link, variant };
    const { outcome, code, record } = compiledOnce(cache, job, input, withOriginalBuiltIns);
    // Only now: a process that is killed while the file gets its counters has not run it.
    if (request.expected && !outcome.counters) this.ledger.expect(file);
    if (outcome.counters) storeRecord(folder, outcome.counters, record);
    // Without counters and without a complaint, the file has a hint that leaves it out.
    else if (measured && !outcome.notes.some((note) => 'kind' in note && isLoss(note))) this.ledger.excuse(file);
    for (const note of outcome.notes) log(folder, note);
    const edited = withEdits(code, treatment?.edits);
    if (outcome.counters) {
      keepCode(folder, request.file, edited, outcome.counters);
      keepAssertMessages(folder, edited);
    }
    return { ...outcome, code: edited };
  }

  warn(file: string, problem: string): void {
    const { folder, scope } = this.settings;
    logProblem(folder, { kind: 'warning', text: `${relativeToRoot(scope.root, this.spell(file))}: ${problem}` });
  }
}

function textOf(file: string): string {
  return withoutByteOrderMark(readBytes(file)?.toString() ?? '');
}

/** The file's text, if the source holds all of it. */
function textWithin(source: string, file: string): string | undefined {
  const text = textOf(file);
  return text.trim() && source.includes(text) ? text : undefined;
}
