/** Changed files that no tracefile has. */
import { posix } from 'node:path';
import { type Findings, listSome } from '../basics/messages.ts';
import { isAnchored, isSourcePath } from '../basics/paths.ts';
import { isTestOrToolFile } from '../coverage/selection.ts';

/** What tells a file's kind: its extension, or its whole name. */
export function endingOf(path: string): string {
  return posix.extname(path) || posix.basename(path);
}

export function judgeAbsent(
  absent: readonly string[],
  measured: readonly string[],
  { selects, exists }: Record<'selects' | 'exists', (path: string) => boolean>,
): Findings {
  const endings = new Set(measured.map(endingOf));
  const isMeasuredKind = (path: string): boolean =>
    endings.has(endingOf(path)) || (isSourcePath(path) && measured.some(isSourcePath));
  const named = absent.filter(
    (path) => !path.startsWith('../') && isMeasuredKind(path) && selects(path) && !isTestOrToolFile(path),
  );
  const strays = measured.filter((path) => isAnchored(path) && !exists(path));
  const damage = named.flatMap((path) => {
    const twin = strays.find((stray) => stray.endsWith(`/${path}`));
    if (!twin) return [];
    return `the changed file ${path} seems to be ${twin} in a tracefile. Pass --rewrite ${twin.slice(0, -path.length)}=`;
  });
  const warning = `these changed files are in no tracefile, so their lines are not counted: ${listSome(named, 50)}`;
  return { warnings: named.length > 0 ? [warning] : [], damage };
}
