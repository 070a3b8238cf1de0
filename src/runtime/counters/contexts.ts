/** Makes the runtime reachable in another context of `node:vm`, which has globals of its own. */
import type { Context } from 'node:vm';
import { RUNTIME, withoutCounters } from '../../instrument/counters.ts';
import { installedRuntime } from './globals.ts';

const { runInContext } = process.getBuiltinModule('node:vm');
const prepared = new WeakSet<Context>();

/** As in the main context, the binding is no property of the global object, and functions keep their text. */
const DECLARATION = `let ${RUNTIME}; ((functions, Reflect) => (runtime, clean) => {
  ${RUNTIME} = runtime;
  const { apply } = Reflect, text = functions.toString;
  const { toString } = { toString() { return clean(apply(text, this === toString ? text : this, [])); } };
  Reflect.defineProperty(functions, 'toString', { value: toString });
})((() => {}).__proto__ ?? Function.prototype, Reflect)`;

export function shareRuntime(context: Context): void {
  // A context that brings a runtime of its own keeps it.
  if (prepared.has(context) || Object.hasOwn(context, RUNTIME)) return;
  prepared.add(context);
  runInContext(DECLARATION, context)(installedRuntime(), withoutCounters);
}
