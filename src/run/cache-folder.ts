import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const MAX_CACHE_BYTES = 256 * 2 ** 20;
const MAX_CODE_CACHE_BYTES = 16 * 2 ** 20;

/** Returns nothing for a user without a home folder. */
export function cacheFolder(root: string): string | undefined {
  for (let folder = root; folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'node_modules'))) return join(folder, 'node_modules', '.cache', 'dascov');
  }
  return inUserCache('files');
}

/** dascov's own bytecode is the same for every project. */
export function codeCacheFolder(): string | undefined {
  return inUserCache('code');
}

function inUserCache(name: string): string | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const base =
    XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, process.platform === 'darwin' ? 'Library/Caches' : '.cache'));
  return base ? resolve(base, 'dascov', name) : undefined;
}

export function trimCodeCache(folder: string): void {
  trimCache(folder, 0, MAX_CODE_CACHE_BYTES);
}

/** If the cache has grown since `since`, and past its bound, cuts it to three quarters, the longest unused first. */
export function trimCache(folder: string, since: number, maxBytes = MAX_CACHE_BYTES): void {
  try {
    if (statSync(folder).mtimeMs < since) return;
    const entries = readdirSync(folder).flatMap((name) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      // A file takes a whole disk block, however small it is.
      return stats ? { name, size: Math.max(stats.size, 4096), used: Math.max(stats.atimeMs, stats.mtimeMs) } : [];
    });
    let total = entries.reduce((sum, { size }) => sum + size, 0);
    if (total <= maxBytes) return;
    for (const { name, size } of entries.sort((a, b) => a.used - b.used)) {
      if (total <= maxBytes * 0.75) return;
      rmSync(join(folder, name), { force: true });
      total -= size;
    }
  } catch {
    // A cache that cannot be read or changed only costs time.
  }
}
