import { runInThisContext } from 'node:vm';
import { declaration, RUNTIME, withoutCounters } from '../instrument/counters.ts';
import type { RunSettings } from './settings.ts';
import type { CounterStore } from './store.ts';

/** What instrumented code, and other copies of dascov, find under the name `RUNTIME`. */
export interface Runtime {
  (counters: string, slots: number): Float64Array;
  /** Called with the exports of an ES module that is the entry point, once it has run. */
  loaded(exports: unknown): void;
  flush(): void;
  settings: RunSettings;
}

export const functionText = Function.prototype.toString;

export function installedRuntime(): Runtime | undefined {
  return runInThisContext(`typeof ${RUNTIME} === 'function' ? ${RUNTIME} : undefined`);
}

/**
 * The runtime and each file's counters are global `let` and `const` bindings. They are no properties of the
 * global object, so freezing it does not stop them, and listing it does not show them.
 */
export function installGlobals(
  store: CounterStore,
  members: Pick<Runtime, 'settings' | 'loaded'>,
  onCounters?: () => void,
): void {
  const declare = (counters: string, slots: number): Float64Array => {
    const known = store.find(counters);
    if (known) return known;
    const counts = store.add(counters, slots);
    runInThisContext(declaration(counters));
    onCounters?.();
    return counts;
  };
  const runtime: Runtime = Object.assign(declare, members, { flush: () => store.flush() });
  runInThisContext(`let ${RUNTIME}; (runtime) => { ${RUNTIME} = runtime; }`)(runtime);

  const { apply } = Reflect;
  const { toString: replacement } = {
    toString(this: unknown): string {
      return withoutCounters(apply(functionText, this === replacement ? functionText : this, []));
    },
  };
  Reflect.defineProperty(Function.prototype, 'toString', { value: replacement });
}
