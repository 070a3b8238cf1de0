/** Reads what the run's threads said, and names each project file that ran and has no counts. */

import { spawnSync } from 'node:child_process';
import { readBytes } from '../../basics/disk.ts';
import { realPath } from '../../basics/spelling.ts';
import type { FileEvent, LogEntry } from '../../problems/log.ts';
import type { Problem } from '../../problems/problem.ts';
import { findSourceMap } from '../../runtime/source-map.ts';

const UNSEEN = 'the program loaded it in a way that dascov cannot measure';

/** `recorded` are the files that got counters. `lose` hears once of each file that is lost. */
export function nameLostFiles(
  entries: readonly LogEntry[],
  recorded: Iterable<string>,
  selects: (file: string) => boolean,
  isGenerated: (file: string) => boolean,
  problems: Problem[],
  lose: (file: string, why: string) => void,
): void {
  const settled = new Set(recorded);
  const events: FileEvent[] = [];
  for (const entry of entries) {
    if (entry.event !== 'problem' && entry.event !== 'unparsed') {
      if ('file' in entry && selects(entry.file)) events.push(entry);
      continue;
    }
    const { text, file } = entry;
    if (file) settled.add(file);
    if (file && (isGenerated(file) || (!selects(file) && !findSourceMap(file, String(readBytes(file)))))) continue;
    if (entry.event === 'problem') problems.push({ kind: entry.kind, text, file });
    // What Node.js cannot parse did not run either, so no counts went missing with it.
    else problems.push({ kind: parsesInNode(entry.file) ? 'unmeasured' : 'warning', text, file });
  }

  const lost = new Map<string, string>();
  for (const { event, file } of events) if (event === 'excused') settled.add(file);
  for (const { event, file, why } of events) {
    if (event === 'lost') lost.set(file, why ?? UNSEEN);
    else if (!settled.has(file) && !lost.has(file) && isUnsettledOnDisk(file, settled)) lost.set(file, UNSEEN);
  }
  for (const file of [...lost.keys()].sort()) lose(file, lost.get(file) ?? UNSEEN);
}

/** A loader can make up a module, and a link leads to a file that may be settled. */
function isUnsettledOnDisk(file: string, settled: ReadonlySet<string>): boolean {
  try {
    return !settled.has(realPath(file));
  } catch {
    return false;
  }
}

function parsesInNode(file: string): boolean {
  if (!/\.[cm]?js$/.test(file)) return false;
  // Bun would run it.
  return (
    !!process.versions.bun || spawnSync(process.execPath, ['--check', file], { env: {}, stdio: 'ignore' }).status === 0
  );
}
