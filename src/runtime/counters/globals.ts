import { runInThisContext } from 'node:vm';
import { RUNTIME, withoutCounters } from '../../instrument/counters.ts';
import { keepAssertMessages } from '../columns/assert-message.ts';
import { HAS_QUICK_BIGINTS } from '../hooks/node-version.ts';
import { withOriginalBuiltIns } from '../original-built-ins.ts';
import type { RunSettings } from '../run-settings.ts';
import type { TestTracker } from '../tests/tracker.ts';
import type { CounterStore } from './store.ts';

/** What instrumented code, and other copies of dascov, find under the name `RUNTIME`. */
export interface Runtime {
  (counters: string, slots: number): (slot: number) => void;
  /** Called with the exports of an ES module that is the entry point, once it has run. */
  loaded(exports: unknown): void;
  /** What the code that dascov adds to a tool calls. See `tools/contract.ts`. */
  hook(name: string): (value: unknown) => unknown;
  flush(): void;
  settings: RunSettings;
}

/**
 * A slot's kind, and how to add to it. Either is one step with no branch, which V8 always inlines. A 64-bit integer
 * is the quicker where the compiler knows it.
 */
const [Slots, ONE] = HAS_QUICK_BIGINTS ? [globalThis.BigInt64Array, '+= 1n'] : [globalThis.Float64Array, '++'];

export const functionText = Function.prototype.toString;

export function installedRuntime(): Runtime | undefined {
  return runInThisContext(`typeof ${RUNTIME} === 'function' ? ${RUNTIME} : undefined`);
}

/**
 * The runtime is a global `let` binding. That is no property of the global object, so freezing the object does
 * not stop it, and listing the object does not show it.
 */
export function installGlobals(
  store: CounterStore,
  members: Pick<Runtime, 'settings' | 'loaded' | 'hook'>,
  tests: TestTracker | undefined,
  onCounters?: () => void,
): void {
  // Made in the program's realm, as V8 inlines no call into another.
  const counterOf: (slots: object) => (slot: number) => void = runInThisContext(
    `(slots) => (slot) => { slots[slot]${ONE}; }`,
  );
  let isFirst = true;
  const open = (counters: string, slots: number): ((slot: number) => void) => {
    const counts = store.find(counters) ?? store.add(counters, slots);
    if (isFirst && onCounters) withOriginalBuiltIns(onCounters);
    isFirst = false;
    keepAssertMessages(members.settings.folder);
    return tests
      ? tests.open(counters, counts)
      : counterOf(new Slots(counts.buffer as ArrayBuffer, counts.byteOffset, counts.length));
  };
  const runtime: Runtime = Object.assign(open, members, { flush: () => store.flush() });
  runInThisContext(`let ${RUNTIME}; (runtime) => { ${RUNTIME} = runtime; }`)(runtime);

  const { apply } = Reflect;
  const { toString: replacement } = {
    toString(this: unknown): string {
      return withoutCounters(apply(functionText, this === replacement ? functionText : this, []));
    },
  };
  Object.setPrototypeOf(replacement, Function.prototype);
  Reflect.defineProperty(Function.prototype, 'toString', { value: replacement });
}
