let depth = 0;

/** Whether the module that is being loaded is one of dascov's dependencies. */
export function isOwnLoad(): boolean {
  return depth > 0;
}

type Owner = Record<string, unknown>;
const { _extensions: extensions } = process.getBuiltinModule('node:module') as unknown as { _extensions: Owner };

/** dascov's packages, unlike its runtime, share these with the program. */
const STATICS = ['JSON', 'Math', 'Reflect', 'Object', 'Array', 'String', 'Number', 'Buffer'] as const;
const CLASSES = ['Object', 'Array', 'String', 'RegExp', 'Map', 'Set', 'WeakMap'] as const;
const objectPrototype: Owner = globalThis.Object.prototype as never;

function valuesOf(owner: object, keys = Object.getOwnPropertyNames(owner)) {
  return { owner: owner as Owner, keys, values: keys.map((key) => Object.getOwnPropertyDescriptor(owner, key)?.value) };
}

/** What programs replace and dascov's packages depend on, with the values that it had at the start. */
const ORIGINALS = [
  valuesOf(extensions, ['.js']),
  valuesOf(process, ['platform', 'arch', 'cwd', 'dlopen']),
  valuesOf(globalThis, [...STATICS.filter((name) => name !== 'Buffer'), ...CLASSES, 'Date']),
  valuesOf(process.getBuiltinModule('node:path')),
  valuesOf(process.getBuiltinModule('node:fs'), ['readFileSync', 'realpathSync', 'statSync', 'existsSync']),
  ...STATICS.map((name) => valuesOf(globalThis[name])),
  ...CLASSES.map((name) => valuesOf(globalThis[name].prototype)),
];
/** Plug'n'Play patches `fs` to read packages from archives, dascov's among them. */
const HAD_PNP = !!process.versions.pnp;

/** Puts the originals in place, and returns the steps that undo that. What is frozen stays as it is. */
function restoreOriginals(): (() => void)[] {
  const undo: (() => void)[] = [];
  const change = (owner: Owner, key: string, how: () => boolean): void => {
    const theirs = Object.getOwnPropertyDescriptor(owner, key);
    if (how()) undo.push(() => (theirs ? Reflect.defineProperty(owner, key, theirs) : delete owner[key]));
  };
  for (const { owner, keys, values } of ORIGINALS) {
    for (let at = 0; at < keys.length; at++) {
      const [key, value] = [keys[at], values[at]];
      if (value === undefined || Object.is(Object.getOwnPropertyDescriptor(owner, key)?.value, value)) continue;
      if (key.endsWith('Sync') && process.versions.pnp && !HAD_PNP) continue;
      const added = key in owner ? {} : { configurable: true, writable: true };
      change(owner, key, () => Reflect.defineProperty(owner, key, { ...added, value }));
    }
  }
  for (const key of Object.keys(objectPrototype)) {
    change(objectPrototype, key, () => Reflect.deleteProperty(objectPrototype, key));
  }
  return undo;
}

/** Runs dascov's own work, out of reach of the program's `require` hooks, its stubs and a faked platform. */
export function withOriginalBuiltIns<T>(work: () => T): T {
  const undo = depth === 0 ? restoreOriginals() : [];
  depth++;
  try {
    return work();
  } finally {
    depth--;
    for (const step of undo.reverse()) step();
  }
}
