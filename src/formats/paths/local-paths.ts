/** Absolute paths of this machine. */

import { existsSync } from 'node:fs';
import { composed, isAnchored, pathBelow, tidyPath } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';

export class LocalPaths {
  private readonly root: string;
  private readonly realFolders = new Map<string, string | undefined>();

  constructor(root: string) {
    this.root = tidyPath(root);
  }

  /** A tidy path below the root, without the root. With `orOutside`, also a file that exists elsewhere, as it is. */
  nameOf(path: string, orOutside: boolean): string | undefined {
    if (!isAnchored(path)) return undefined;
    const below = pathBelow(this.root, path) || pathBelow(composed(this.root), composed(path));
    if (below) return below;
    // The root is a real path, and the producer may have reached it through a link.
    const cut = path.lastIndexOf('/');
    const folder = cut > 0 && /^(?:\/[^/]|[A-Z]:)/.test(path) ? this.realFolder(path.slice(0, cut)) : undefined;
    if (folder === undefined) return undefined;
    return pathBelow(this.root, folder + path.slice(cut)) || (orOutside && existsSync(path) ? path : undefined);
  }

  private realFolder(folder: string): string | undefined {
    if (!this.realFolders.has(folder))
      this.realFolders.set(folder, existsSync(folder) ? tidyPath(realPath(folder)) : undefined);
    return this.realFolders.get(folder);
  }
}
