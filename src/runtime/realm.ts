/**
 * The runtime runs in a realm of its own, with its own `JSON`, `Map`, `Array.prototype` and so on. A program that
 * stubs, spies on, pollutes or freezes the built-ins changes only its own.
 */
import { type Context, constants, createContext } from 'node:vm';

/** Modules whose functions are taken as they are at the start. */
const COPIED_MODULES = ['node:path', 'node:timers', 'node:url', 'node:vm'];

function copyOf<T extends object>(module: T): T {
  const { posix } = module as { posix?: object };
  return posix ? { ...module, posix: { ...posix } } : { ...module };
}

export interface Realm {
  context: Context;
  /** Returns nothing for a module that is not copied. */
  builtIn(name: string): object | undefined;
}

export function createRealm(): Realm {
  const context = createContext(constants.DONT_CONTEXTIFY, { name: 'dascov' });
  const { from, alloc, allocUnsafe, byteLength, concat, isBuffer } = Buffer;
  Object.assign(context, {
    // What the program gets to see, or to catch, has to be of its own kind.
    globalThis,
    Function,
    Error,
    SyntaxError,
    TypeError,
    Float64Array,
    process,
    URL,
    Buffer: Object.setPrototypeOf({ from, alloc, allocUnsafe, byteLength, concat, isBuffer }, Buffer),
  });
  // Reading the rest of Node's globals now would load the modules behind them.
  const outer = globalThis as Record<string, unknown>;
  for (const name of Object.getOwnPropertyNames(outer)) {
    if (!(name in context)) Object.defineProperty(context, name, { get: () => outer[name] });
  }
  const copies: Record<string, object> = Object.create(null);
  for (const name of COPIED_MODULES) copies[name] = copyOf(process.getBuiltinModule(name) as object);
  return { context, builtIn: (name) => copies[name] };
}
