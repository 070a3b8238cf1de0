import { readdirSync, statSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const KEPT_MILLISECONDS = 7 * 24 * 3600_000;
/** A build's own dascov-layouts.json is not among these: it drops outdated layouts whenever it is written. */
const SERVED_LAYOUT = /^dascov-layouts\.\$d[^.]+\.json$/;

/** A development server leaves a layout in the cache for each edit, and writes those that it needs again as it starts. */
export function removeOldLayouts(cache: string): void {
  try {
    for (const name of readdirSync(cache)) {
      const path = join(cache, name);
      if (SERVED_LAYOUT.test(name) && Date.now() - statSync(path).mtimeMs > KEPT_MILLISECONDS) unlinkSync(path);
    }
  } catch {
    // There is no such cache, it is read-only, or another process is at the same work.
  }
}
