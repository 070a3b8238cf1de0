/** Lets `report` find the runs that are still going, and read their counts so far. */
import { existsSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { readBytes, uniqueName, writeWhole } from '../basics/disk.ts';
import { isRunning } from '../basics/lock.ts';
import { shownCommand } from '../basics/shown-command.ts';
import { damaged, isLoss } from '../problems/problem.ts';
import { type RunSettings, SETTINGS_FILE } from '../runtime/run-settings.ts';
import type { KeptRun } from './last-run.ts';
import { gather, type MeasureOptions } from './measure.ts';

const ENDING = '.dascov-live';

interface Notice {
  pid: number;
  host: string;
  folder: string;
  began: number;
  options: MeasureOptions;
}

/** Returns the function to call when the run is over. */
export function announceRun(runs: string, folder: string, began: number, options: MeasureOptions): () => void {
  const path = join(runs, uniqueName() + ENDING);
  const notice: Notice = { pid: process.pid, host: hostname(), folder, began, options };
  try {
    mkdirSync(runs, { recursive: true });
    writeWhole(path, Buffer.from(JSON.stringify(notice)));
    return () => rmSync(path, { force: true });
  } catch {
    // The run cannot be kept there either, which is said at its end.
    return () => {};
  }
}

function noticeAt(path: string): Notice | undefined {
  try {
    const notice: Notice = JSON.parse(String(readBytes(path)));
    if (notice.host !== hostname()) return undefined;
    if (isRunning(notice.pid) && existsSync(join(notice.folder, SETTINGS_FILE))) return notice;
    rmSync(path, { force: true });
  } catch {
    // It is not one of ours, or its run has just ended.
  }
  return undefined;
}

export function liveRunsIn(runs: string | undefined): KeptRun[] {
  const names = runs && existsSync(runs) ? readdirSync(runs).filter((name) => name.endsWith(ENDING)) : [];
  return names.flatMap((name) => {
    const notice = noticeAt(join(runs ?? '', name));
    const stored = notice && readBytes(join(notice.folder, SETTINGS_FILE));
    if (!notice || !stored) return [];
    const { options, began } = notice;
    const { coverage, runners, loaded, problems } = gather(JSON.parse(String(stored)) as RunSettings, options);
    const note = `a run is still going, so these are its counts so far: ${shownCommand(options.command ?? [])}`;
    const scope = { ...options.scope, runners };
    return {
      coverage,
      options: { ...options, scope },
      loaded,
      began,
      problems: [damaged(note), ...problems.filter(isLoss)],
    };
  });
}
