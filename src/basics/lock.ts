import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';

/** After so long, a lock is taken for one that a killed build has left. */
const PATIENCE_MS = 5000;
const PAUSE_MS = 20;

/** Changes a file that builds in other processes may be changing too. */
export function exclusively(path: string, change: () => void): void {
  const lock = `${path}.lock`;
  mkdirSync(dirname(path), { recursive: true });
  for (let waited = 0; waited < PATIENCE_MS; waited += PAUSE_MS) {
    try {
      mkdirSync(lock);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
  try {
    change();
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}
