let depth = 0;

/** Whether the module that is being loaded is one of dascov's dependencies. */
export function isPrivateLoad(): boolean {
  return depth > 0;
}

type Extensions = Record<string, unknown>;
const { _extensions: extensions } = process.getBuiltinModule('node:module') as unknown as { _extensions: Extensions };
const plainHandler = extensions['.js'];

/** Runs dascov's own work, keeping the packages that it loads out of the program's `require` hooks. */
export function privately<T>(work: () => T): T {
  const hooked = Object.getOwnPropertyDescriptor(extensions, '.js');
  const swapped = !!hooked && Reflect.defineProperty(extensions, '.js', { value: plainHandler });
  depth++;
  try {
    return work();
  } finally {
    depth--;
    if (swapped) Reflect.defineProperty(extensions, '.js', hooked);
  }
}
