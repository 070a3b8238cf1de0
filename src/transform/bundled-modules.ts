/**
 * Gives a bundler's modules their counters, whatever the bundler, for a run and for a build alike. Each module passes
 * twice: `first`, before its compilers, and `last`, after them.
 */
import { dirname } from 'node:path';
import { existsSync, readBytes } from '../basics/disk.ts';
import { isComponentPath } from '../basics/paths.ts';
import { isInstrumented } from '../instrument/counters.ts';
import { type EngineChoice, measures, withoutByteOrderMark } from '../instrument/instrument.ts';
import { followMapLink, type MapLink } from '../instrument/maps/map-links.ts';
import { digestOf } from '../runtime/counters/record.ts';
import type { Job, Outcome } from './instrument-module.ts';
import { fileOfModule, isStandIn, takesCountersFirst } from './module-ids.ts';
import { portableMap, type SourceMap } from './portable-maps.ts';

/** A module's text, and how it came about. */
export interface ModuleRequest extends Pick<Job, 'file' | 'compiler'> {
  source: string;
  link?: MapLink;
  /** The runtime that the code is for, if that may be neither Node.js nor a browser. */
  runsIn?: string;
}

/** Where instrumented modules go: into a run, or into a build with its stored layouts. */
export interface Target {
  engine: EngineChoice;
  /** The one spelling of a file's path, if the file is to have counters. */
  select(file: string): string | undefined;
  /** Keeps the layout too. */
  instrument(request: ModuleRequest): Outcome & { code: string; mappings(): string | undefined };
  lose(file: string, why: string): void;
  /** Runs dascov's own work, out of reach of the program's stubs. */
  within?<T>(work: () => T): T;
}

export interface ModuleWithCounters {
  code: string;
  counters: string;
  /** From the code to the text that it was made from. */
  map(): SourceMap | null;
}

/** Vue's compiler can leave a component's script to a module of its own. */
const IMPORTS_SCRIPT = /\?vue&type=script/;

export class BundledModules {
  readonly target: Target;
  private readonly compilersLeaveTypes: boolean | undefined;
  /** What `first` did with each module. `waiting` ones are left to `last`. */
  private readonly states = new Map<string, 'instrumented' | 'left alone' | 'waiting'>();

  constructor(target: Target, compilersLeaveTypes?: boolean) {
    this.target = target;
    this.compilersLeaveTypes = compilersLeaveTypes;
  }

  /** The module's file, if it is to have counters. */
  fileOf(id: string): string | undefined {
    const given = fileOfModule(id, measures(this.target.engine, 'templates'));
    const file = given && this.target.select(given);
    return file && existsSync(file) ? file : undefined;
  }

  hasSeen(id: string): boolean {
    return this.states.has(id);
  }

  /** Whether the code is other than its file's contents. */
  isChanged(id: string, code: string): boolean {
    return contentsOf(id.split('?')[0]) !== withoutByteOrderMark(code);
  }

  /** Counters go in here if the compilers may follow them, and the code is still the file's own. */
  first(id: string, code: string, compilersArePlain = true, runsIn?: string): ModuleWithCounters | undefined {
    const file = this.fileOf(id);
    if (!file) return undefined;
    this.states.set(id, isInstrumented(code) ? 'left alone' : 'waiting');
    if (isInstrumented(code) || !compilersArePlain || !takesCountersFirst(file) || this.isChanged(id, code))
      return undefined;
    const made = this.target.instrument({ file, source: code, link: followMapLink(file, code, readBytes), runsIn });
    // A compiler may yet make a program of it. If none does, the bundler says what is wrong.
    if (made.failure) return undefined;
    this.states.set(id, made.counters ? 'instrumented' : 'left alone');
    return withMap(made, file, code);
  }

  /** What `first` had to leave gets its counters here, and is traced through the bundler's map. */
  last(id: string, code: string, mapOf: () => unknown, runsIn?: string): ModuleWithCounters | undefined {
    const state = this.states.get(id);
    const file = state === 'left alone' || isInstrumented(code) || isStandIn(id, code) ? undefined : this.fileOf(id);
    if (!file) return undefined;
    if (state === 'instrumented') return void this.target.lose(file, 'a plugin replaced it after it was instrumented');
    const contents = contentsOf(file);
    const hasCode = !isComponentPath(file) || this.holdsOwnCode(id, code, contents);
    // A component without a script has nothing to lose, and still gets its row.
    if (!hasCode && contents.includes('<script')) return undefined;
    const origin =
      contents === withoutByteOrderMark(code)
        ? { link: followMapLink(file, code, readBytes) }
        : this.originOfOutput(file, contents, code, mapOf());
    const made = this.target.instrument({ file, source: code, runsIn, ...origin });
    if (made.failure && hasCode) this.target.lose(file, made.failure.why);
    return withMap(made, file, code);
  }

  /** A component's compiler makes several modules of it, and some only import the others. */
  private holdsOwnCode(id: string, code: string, contents: string): boolean {
    const isMain = !id.includes('type=');
    const hasScript = contents.includes('<script') && !(isMain && IMPORTS_SCRIPT.test(code));
    const hasMarkup = measures(this.target.engine, 'templates') && !(isMain && code.includes('type=template'));
    return hasScript || hasMarkup;
  }

  private originOfOutput(file: string, contents: string, code: string, map: unknown): Partial<ModuleRequest> {
    const json = portableMap(map, file, contents, code);
    return {
      compiler: { name: 'a plugin or loader', digest: digestOf(contents), leavesTypes: this.compilersLeaveTypes },
      link: json ? { url: 'data:', json, folder: dirname(file) } : undefined,
    };
  }
}

function contentsOf(file: string): string {
  return withoutByteOrderMark(readBytes(file)?.toString() ?? '');
}

export function withMap(
  { code, counters, mappings }: ReturnType<Target['instrument']>,
  file: string,
  source: string,
): ModuleWithCounters | undefined {
  if (!counters) return undefined;
  const map = (): SourceMap | null => {
    const made = mappings();
    return made ? { version: 3, sources: [file], sourcesContent: [source], names: [], mappings: made } : null;
  };
  return { code, counters, map };
}
