/**
 * A run leaves a notice beside the last run, from before its program starts until its coverage is kept. So `report`
 * can read the counts of a run that is still going, and no gate passes on older runs where a newer one is missing.
 */
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { readBytes, uniqueName, writeWhole } from '../basics/disk.ts';
import { ownIdentity, stateOfProcess } from '../basics/process-identity.ts';
import { damaged, isLoss, type Problem } from '../problems/problem.ts';
import { checksum } from '../runtime/cache/checked-file.ts';
import { type RunSettings, SETTINGS_FILE } from '../runtime/run-settings.ts';
import type { KeptRun } from '../saved/kept-run.ts';
import { keptRunsIn } from './last-run.ts';
import { gather, type MeasureOptions } from './measure.ts';
import { isOwnFolder } from './sweep.ts';

const EXTENSION = '.dascov-live';

interface Notice {
  /** See `ownIdentity`. */
  owner: string;
  began: number;
  options: MeasureOptions;
  /** The run's private folder, once its program has started. */
  folder?: string;
  /** Why its coverage was not kept. */
  failure?: string;
}

export interface Announcement {
  /** The name to keep the run under. */
  id: string;
  update(news: Pick<Notice, 'folder' | 'failure'>): void;
  withdraw(): void;
}

/** Takes the notices for a folder of runs that cannot be written. */
function spareFolder(runs: string): string {
  return join(tmpdir(), `dascov-notices-${process.getuid?.() ?? 0}-${checksum(Buffer.from(runs)).toString(36)}`);
}

function write(folder: string, name: string, notice: Notice): boolean {
  const path = join(folder, name);
  try {
    mkdirSync(folder, { recursive: true });
    writeWhole(path, Buffer.from(JSON.stringify(notice)));
    return true;
  } catch {
    // A full disk may still take an empty file, which says enough.
  }
  try {
    writeFileSync(path, '', { flag: 'a' });
    return true;
  } catch {
    return false;
  }
}

function remove(path: string): void {
  try {
    rmSync(path, { force: true });
  } catch {
    // A folder that cannot be changed takes no new run either, which `keepRun` tells.
  }
}

export function announceRun(runs: string, began: number, options: MeasureOptions): Announcement {
  const id = uniqueName();
  const name = id + EXTENSION;
  const notice: Notice = { owner: ownIdentity(), began, options };
  const post = (): void => {
    // Where there is no older run, no gate can pass on one.
    if (write(runs, name, notice) || keptRunsIn(runs).length === 0) return;
    try {
      mkdirSync(spareFolder(runs), { recursive: true, mode: 0o700 });
      if (isOwnFolder(spareFolder(runs))) write(spareFolder(runs), name, notice);
    } catch {
      // The run says at its end that it cannot be kept.
    }
  };
  post();
  return {
    id,
    update(news) {
      Object.assign(notice, news);
      post();
    },
    withdraw() {
      for (const folder of [runs, spareFolder(runs)]) if (existsSync(join(folder, name))) remove(join(folder, name));
    },
  };
}

function noticesIn(runs: string): string[] {
  return [runs, ...[spareFolder(runs)].filter(isOwnFolder)].flatMap((folder) => {
    try {
      return readdirSync(folder).flatMap((name) => (name.endsWith(EXTENSION) ? join(folder, name) : []));
    } catch {
      return [];
    }
  });
}

function readNotice(path: string): Notice | undefined {
  try {
    const notice: Notice = JSON.parse(String(readBytes(path)));
    return typeof notice.owner === 'string' && notice.options ? notice : undefined;
  } catch {
    return undefined;
  }
}

function isGoing(notice: Notice | undefined): notice is Notice {
  return !!notice && !notice.failure && ['running', 'probably-running'].includes(stateOfProcess(notice.owner));
}

/** For a run that replaces the last one. */
export function forgetUnfinishedRuns(runs: string, ownId: string): void {
  for (const path of noticesIn(runs))
    if (basename(path, EXTENSION) !== ownId && !isGoing(readNotice(path))) remove(path);
}

/** A run that has a notice. It has `counts` if it is still going and they can be read. */
export interface UnfinishedRun {
  id: string;
  counts?: KeptRun;
  problem: Problem;
}

/** Call it before `keptRunsIn`: a run is kept before its notice goes, so in this order none is missed. */
export function unfinishedRunsIn(runs: string): UnfinishedRun[] {
  return noticesIn(runs).map((path) => {
    const notice = readNotice(path);
    const counts = isGoing(notice) ? countsSoFar(notice) : undefined;
    const cause = counts ? 'a run is still going, so these are its counts so far' : whyMissing(notice);
    const command = notice?.options.commandLine ? `: ${notice.options.commandLine}` : '';
    const advice = counts ? '' : isGoing(notice) ? '. Wait for it to end' : '. Run the tests again, without --no-clean';
    return { id: basename(path, EXTENSION), counts, problem: damaged(cause + command + advice) };
  });
}

function whyMissing(notice: Notice | undefined): string {
  if (!notice) return 'a run did not finish, so its coverage is missing';
  if (notice.failure) return `the coverage of a run could not be kept (${notice.failure})`;
  const state = stateOfProcess(notice.owner);
  if (state === 'ended') return 'a run was killed before its coverage was kept';
  if (state === 'unknown') return 'a run on another machine or in another container is still going, or was killed';
  return 'a run is still going, and its coverage is not kept yet';
}

function countsSoFar({ folder, options, began }: Notice): KeptRun | undefined {
  const stored = folder && readBytes(join(folder, SETTINGS_FILE));
  if (!stored) return undefined;
  try {
    const { coverage, scope, runners, loaded, problems } = gather(JSON.parse(String(stored)) as RunSettings, options);
    return { coverage, options: { ...options, scope }, runners, loaded, began, problems: problems.filter(isLoss) };
  } catch (error) {
    // The run has ended meanwhile, and removed its folder.
    if (!existsSync(join(folder, SETTINGS_FILE))) return undefined;
    throw error;
  }
}
