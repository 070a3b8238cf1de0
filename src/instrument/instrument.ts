import { counterName, earlyVariable } from './counters.ts';
import { fastEngine } from './fast/engine.ts';
import { istanbulEngine } from './istanbul.ts';
import { type EngineInput, type Instrumented, ParseError } from './layout/layout.ts';
import { languageOf } from './syntax/parse.ts';

export const ENGINES = ['auto', 'fast', 'istanbul'] as const;
export type EngineName = (typeof ENGINES)[number];
/** All that bears on a layout, beside the source. */
export type EngineChoice =
  EngineName | { name: EngineName; ignoredMethods: string[]; countsTests?: boolean; measures?: FurtherMeasure[] };

/** What is measured only on request. */
export const FURTHER_MEASURES = ['conditions', 'templates'] as const;
export type FurtherMeasure = (typeof FURTHER_MEASURES)[number];

export function measures(engine: EngineChoice | undefined, measure: FurtherMeasure): boolean {
  return typeof engine === 'object' && !!engine.measures?.includes(measure);
}

export interface InstrumentOptions
  extends Pick<EngineInput, 'path' | 'kind' | 'component' | 'isForBundler' | 'isForLayout'> {
  engine: EngineChoice;
  /** A base64url hash that no other file, or other version of this one, has. */
  hash?: string;
  /** Whether the source is a compiler's output. */
  compiled?: boolean;
  /** Whether a compiler may move code above the prologue, as is done with the factories of `jest.mock`. */
  early?: boolean;
  /** Whether a compiler will print the code anew. Unless told, it does so with all but plain JavaScript. */
  reprinted?: boolean;
}

/** Throws a ParseError for what is not a program. */
export function instrument(source: string, options: InstrumentOptions): Instrumented & { counters: string } {
  const {
    path,
    kind,
    hash = '0000000000',
    compiled = false,
    early = false,
    reprinted = languageOf(path) !== 'js',
  } = options;
  const {
    name: engine,
    ignoredMethods,
    countsTests = false,
  } = typeof options.engine === 'string' ? { name: options.engine, ignoredMethods: [] } : options.engine;
  const run = (useIstanbul: boolean): Instrumented & { counters: string } => {
    const counters = counterName(hash, useIstanbul || reprinted);
    const variable = early ? earlyVariable(counters) : counters;
    const input = {
      source: withoutByteOrderMark(source),
      path,
      kind,
      counters: variable,
      hints: !compiled,
      ignoresTests: !compiled && !countsTests,
      component: options.component,
      isForBundler: options.isForBundler,
      isForLayout: options.isForLayout,
      conditions: measures(options.engine, 'conditions'),
      ignoredMethods: compiled ? [] : ignoredMethods,
    };
    return { ...(useIstanbul ? istanbulEngine : fastEngine)(input), counters };
  };
  try {
    return run(engine === 'istanbul');
  } catch (error) {
    if (engine !== 'auto' || !(error instanceof ParseError)) throw error;
    try {
      return run(true);
    } catch {
      throw error;
    }
  }
}

export function withoutByteOrderMark(source: string): string {
  return source[0] === '\ufeff' ? source.slice(1) : source;
}
