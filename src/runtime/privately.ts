let depth = 0;

/** Whether the module that is being loaded is one of dascov's dependencies. */
export function isPrivateLoad(): boolean {
  return depth > 0;
}

type Extensions = Record<string, unknown>;
const { _extensions: extensions } = process.getBuiltinModule('node:module') as unknown as { _extensions: Extensions };

/** What programs replace and dascov's packages depend on, with the values that it had at the start. */
const ORIGINALS = [
  { owner: extensions, key: '.js', value: extensions['.js'] },
  { owner: process, key: 'platform', value: process.platform },
  { owner: process, key: 'arch', value: process.arch },
];

/** Runs dascov's own work, out of reach of the program's `require` hooks and of a faked platform. */
export function privately<T>(work: () => T): T {
  const restores = ORIGINALS.map(({ owner, key, value }) => {
    const theirs = Object.getOwnPropertyDescriptor(owner, key);
    if (!theirs || theirs.value === value) return undefined;
    Reflect.defineProperty(owner, key, { value });
    return () => Reflect.defineProperty(owner, key, theirs);
  });
  depth++;
  try {
    return work();
  } finally {
    depth--;
    for (const restore of restores) restore?.();
  }
}
