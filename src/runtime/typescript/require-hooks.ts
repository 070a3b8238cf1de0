/** The endings that the program has given a `require` hook, as `ts-node/register` does. */

import { sharedBytes } from '../shared-bytes.ts';

const ENDINGS = ['.ts', '.cts', '.tsx', '.jsx'];

const { _extensions: handlers } = process.getBuiltinModule('node:module') as unknown as {
  _extensions: Record<string, unknown>;
};
/** Some versions of Node.js have a handler of their own for TypeScript. */
const original = ENDINGS.map((ending) => handlers[ending]);

/** One byte an ending. The hooks thread reads those of the thread that it serves. */
export const hookedEndings: Uint8Array = sharedBytes(ENDINGS.length);
let served: Uint8Array | undefined;

export function serveHookedEndings(endings: Uint8Array | undefined): void {
  served = endings;
}

export function noteRequireHooks(): void {
  for (let i = 0; i < ENDINGS.length; i++) hookedEndings[i] = handlers[ENDINGS[i]] === original[i] ? 0 : 1;
}

export function hasRequireHook(file: string): boolean {
  noteRequireHooks();
  return ENDINGS.some((ending, i) => (served ?? hookedEndings)[i] === 1 && file.endsWith(ending));
}
