/**
 * Runs that are kept for a later `report`. Each is one file, so that runs side by side need no lock: a line of
 * JSON, and then the layout and the counts of each source file.
 */

import { mkdirSync, readdirSync, rmSync, statSync, unlinkSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readBytes, writeWhole } from '../basics/disk.ts';
import { errorCode, InputError, listSome, reasonOf } from '../basics/messages.ts';
import { type Counts, countedFile, countsOf, withOwnSlots } from '../coverage/from-layout.ts';
import { addCounts, type Coverage } from '../coverage/model.ts';
import type { Runner, RunnerSettings } from '../coverage/runner.ts';
import { type Problem, warning } from '../problems/problem.ts';
import { checksum } from '../runtime/cache/checked-file.ts';
import { decodeRecord, encodeRecord } from '../runtime/counters/record.ts';
import { cacheFolder } from './cache-folder.ts';
import type { RunOptions } from './process/open-run.ts';

const VERSION = 3;
const EXTENSION = '.dascov-run';
/** Roots that share a cache, and whose last runs are kept. */
const MOST_ROOTS = 200;

export interface KeptRun {
  coverage: Coverage;
  options: RunOptions;
  runners: Runner[];
  /** See `Measured`. */
  loaded: number;
  /** Those that a later gate must know of. */
  problems: Problem[];
  began: number;
  /** Whether the program ended with a failure. */
  failed?: boolean;
}

type Header = Omit<KeptRun, 'coverage' | 'runners'> & {
  runners: RunnerSettings[];
  version: number;
  sizes: number[];
  checksum: number;
};

/** Returns nothing for a user without a cache. */
export function runsFolder(root: string, chosen: string | undefined): string | undefined {
  if (chosen) return resolve(chosen);
  const cache = cacheFolder(root);
  return cache && join(`${cache}-runs`, `${checksum(Buffer.from(root)).toString(36)}-${root.length}`);
}

export function keptRunsIn(folder: string | undefined): string[] {
  try {
    return folder ? readdirSync(folder).flatMap((name) => (name.endsWith(EXTENSION) ? join(folder, name) : [])) : [];
  } catch {
    return [];
  }
}

/** The name under which a run was announced, and then kept. */
export function idOfRun(path: string): string {
  return basename(path, EXTENSION);
}

/** Returns the reason if a run stays. */
export function forgetRuns(folder: string): string | undefined {
  let failure: string | undefined;
  for (const file of keptRunsIn(folder)) {
    try {
      unlinkSync(file);
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') failure = reasonOf(error);
    }
  }
  return failure;
}

/** Returns the reason if it fails. */
export function keepRun(folder: string, id: string, run: KeptRun): string | undefined {
  const { header, body } = encodeRun(run);
  try {
    mkdirSync(folder, { recursive: true });
    writeWhole(join(folder, id + EXTENSION), Buffer.from(`${JSON.stringify(header)}\n`), body);
  } catch (error) {
    return reasonOf(error);
  }
  try {
    if (folder === runsFolder(run.options.scope.root, undefined)) forgetOldRoots(dirname(folder));
  } catch {
    // What stays only takes room.
  }
  return undefined;
}

function encodeRun({ coverage, runners, ...rest }: KeptRun): { header: Header; body: Buffer } {
  const keys = keysOf(runners);
  const ofRunners = runners.flatMap((runner, at) =>
    [...runner.coverage].map(([path, file]) => [`${keys[at]}\0${path}`, file] as const),
  );
  const pieces = [...coverage, ...ofRunners].flatMap(([name, file]) => {
    const { layout, counts } = countsOf(file);
    return [
      encodeRecord({ file: name, digest: '', layout }),
      Buffer.from(counts.buffer, counts.byteOffset, counts.byteLength),
    ];
  });
  const body = Buffer.concat(pieces);
  const header: Header = {
    version: VERSION,
    ...rest,
    runners: runners.map(({ coverage: _, ...settings }) => settings),
    sizes: pieces.map(({ length }) => length),
    checksum: checksum(body),
  };
  return { header, body };
}

/** Runners of different runs are one if they have the same key. */
function keysOf(runners: readonly RunnerSettings[]): string[] {
  const texts = runners.map(({ name, root, thresholds }) =>
    JSON.stringify([name, root, thresholds.map(({ label, limits }) => [label, limits])]),
  );
  return texts.map((text, at) => text + texts.slice(0, at).filter((other) => other === text).length);
}

function forgetOldRoots(parent: string): void {
  const folders = readdirSync(parent).map((name) => join(parent, name));
  if (folders.length <= MOST_ROOTS) return;
  const used = new Map(folders.map((folder) => [folder, statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0]));
  for (const [folder] of [...used].sort((a, b) => b[1] - a[1]).slice(MOST_ROOTS / 2)) {
    rmSync(folder, { recursive: true, force: true });
  }
}

function readRun(path: string): { header: Header; body: Buffer } {
  const bytes = readBytes(path) ?? Buffer.alloc(0);
  const start = bytes.indexOf('\n') + 1;
  let header: Header | undefined;
  try {
    header = JSON.parse(bytes.toString('utf8', 0, start));
  } catch {
    // It is refused below.
  }
  const body = bytes.subarray(start);
  if (header?.version === VERSION && header.checksum === checksum(body)) return { header, body };
  const problem = header?.version && header.version !== VERSION ? 'is from another version of dascov' : 'is damaged';
  throw new InputError(`the run in ${path} ${problem}. Run the tests again`);
}

/** Adds runs up. `began` is that of the first, and `options` are those of the last. */
export function readRuns(paths: readonly string[], live: readonly KeptRun[]): KeptRun {
  const runs = [...paths.map(readRun), ...live.map(encodeRun)].sort((a, b) => a.header.began - b.header.began);
  const files = new Map<string, Counts>();
  const changed = new Set<string>();
  for (const { header, body } of runs) {
    for (let i = 0, at = 0; i < header.sizes.length; i += 2) {
      const [middle, end] = [at + header.sizes[i], at + header.sizes[i] + header.sizes[i + 1]];
      const { file, layout } = decodeRecord(body.subarray(at, middle));
      const read = { layout, counts: new Float64Array(new Uint8Array(body.subarray(middle, end)).buffer) };
      const known = files.get(file);
      const sum = known && added(known, read);
      if (known && !sum && !file.includes('\0')) changed.add(file);
      files.set(file, sum ?? read);
      at = end;
    }
  }
  const { options } = runs[runs.length - 1].header;
  const coverageOf = (prefix: string): Coverage =>
    new Map(
      [...files].flatMap(([name, { layout, counts }]) => {
        const path = name.slice(prefix.length);
        return name.startsWith(prefix) && !path.includes('\0') ? [[path, countedFile(path, layout, counts)]] : [];
      }),
    );
  const runners = new Map<string, Runner>();
  for (const { header } of runs) {
    for (const [at, key] of keysOf(header.runners).entries()) {
      const [runner, earlier] = [header.runners[at], runners.get(key)];
      const thresholds = runner.thresholds.map((each, index) => ({
        ...each,
        files: [...(earlier?.thresholds[index].files ?? []), ...each.files],
      }));
      runners.set(key, { ...runner, thresholds, coverage: earlier?.coverage ?? coverageOf(`${key}\0`) });
    }
  }
  const text = `these files changed between the runs, so their later counts alone are used: ${listSome([...changed])}`;
  return {
    coverage: coverageOf(''),
    options,
    runners: [...runners.values()],
    loaded: runs.reduce((sum, { header }) => sum + header.loaded, 0),
    began: runs[0].header.began,
    failed: runs.some(({ header }) => header.failed),
    problems: [...runs.flatMap(({ header }) => header.problems), ...(changed.size > 0 ? [warning(text)] : [])],
  };
}

/** Returns nothing for counts of two different texts. */
function added(...both: [Counts, Counts]): Counts | undefined {
  const [a, b] = both.map(withOwnSlots);
  const encoded = ({ layout }: Counts): Buffer => encodeRecord({ file: '', digest: '', layout });
  if (!encoded(a).equals(encoded(b))) return undefined;
  return { layout: a.layout, counts: a.counts.map((count, slot) => addCounts(count, b.counts[slot])) };
}
