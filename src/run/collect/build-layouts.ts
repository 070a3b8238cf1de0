/** Finds the layouts of code that was built with counters, perhaps earlier and elsewhere, and checks them against today's source. */

import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { portableDigest } from '../../basics/digest.ts';
import { readBytes } from '../../basics/disk.ts';
import { InputError, listSome, plural } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { realPath } from '../../basics/spelling.ts';
import { scopeSelector } from '../../coverage/selection.ts';
import type { EngineChoice } from '../../instrument/instrument.ts';
import { decodeLayouts, LAYOUTS_CACHE, LAYOUTS_NAME, type SavedLayout } from '../../instrument/layout/saved.ts';
import { damaged, type Problem, warning } from '../../problems/problem.ts';
import { layoutOfSource } from '../../remap/source-layout.ts';
import { digestOf, encodeRecord } from '../../runtime/counters/record.ts';
import { SERVED_LAYOUTS, storeRecord } from '../../runtime/counters/run-folder.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';

function ancestors(folder: string): string[] {
  return folder === dirname(folder) ? [folder] : [folder, ...ancestors(dirname(folder))];
}

/** The files of layouts below the places, the nearest first. Of a `node_modules`, only dascov's cache is searched. */
function* layoutFiles(places: readonly string[]): Iterable<string> {
  const folders = new Set(places);
  for (const folder of folders) {
    try {
      if (statSync(folder).isFile()) yield folder;
      for (const entry of readdirSync(folder, { withFileTypes: true })) {
        const path = join(folder, entry.name);
        if (entry.name === 'node_modules') folders.add(join(path, LAYOUTS_CACHE));
        else if (entry.isDirectory() && entry.name !== '.git') folders.add(path);
        else if (LAYOUTS_NAME.test(entry.name)) yield path;
      }
    } catch {
      // What cannot be listed holds no layouts.
    }
  }
}

/** A compiler's output is traced to a layout that is made today, and so follows today's settings. */
function countsIgnoredMethods(
  { layout, compiled }: SavedLayout,
  file: string,
  text: string,
  engine: EngineChoice,
): boolean {
  if (compiled || typeof engine === 'string' || engine.ignoredMethods.length === 0) return false;
  return (layoutOfSource(file, text, engine).layout?.functions.length ?? 0) < layout.names.length;
}

/**
 * Stores a record in the run's folder for each of the counters that a build explains. Returns those for which the
 * run has no use: their source is left out, or they have been named as missing data.
 */
export function adoptLayouts(wanted: ReadonlySet<string>, settings: RunSettings, problems: Problem[]): Set<string> {
  const { folder, scope, engine, layouts = [] } = settings;
  const { root } = scope;
  const selects = scopeSelector(scope);
  const waiting = new Set(wanted);
  const dropped = new Set<string>();
  const outdated = new Set<string>();
  const unignored = new Set<string>();
  const refusals: string[] = [];

  const adopt = (saved: SavedLayout, bases: string[]): void => {
    const files = bases.map((base) => resolve(base, saved.path)).filter((file) => existsSync(file));
    const textOf = (file: string): string => String(readBytes(file));
    const found = files.find((file) => portableDigest(textOf(file)) === saved.digest);
    const file = found ? realPath(found) : (files[0] ?? resolve(bases[0], saved.path));
    if (!found && selects(file)) outdated.add(relativeToRoot(root, file));
    if (!found) dropped.add(saved.counters);
    else {
      if (countsIgnoredMethods(saved, file, textOf(file), engine)) unignored.add(relativeToRoot(root, file));
      const map = saved.compiled && { json: saved.compiled.map, code: saved.compiled.code, folder: dirname(file) };
      storeRecord(
        folder,
        saved.counters,
        encodeRecord({ file, digest: digestOf(textOf(file)), layout: saved.layout, map }),
      );
    }
  };

  const caches = ancestors(root).map((each) => join(each, 'node_modules', LAYOUTS_CACHE));
  for (const path of layoutFiles([join(folder, SERVED_LAYOUTS), ...layouts, root, ...caches])) {
    const named = /\.(\$d[^.]+)\.json$/.exec(path)?.[1];
    if (named && !waiting.has(named)) continue;
    try {
      const { base, files, lost = [] } = decodeLayouts(relativeToRoot(root, path), String(readBytes(path)));
      // A build may have been moved, as an artifact is.
      const bases = [resolve(dirname(path), base), root, ...ancestors(dirname(path))];
      const ran = files.filter(({ counters }) => waiting.delete(counters));
      for (const saved of ran) adopt(saved, bases);
      for (const { path: name, why } of ran.length > 0 ? lost : []) {
        const file = bases.map((each) => resolve(each, name)).find((each) => existsSync(each));
        if (file && selects(file))
          problems.push({ kind: 'unmeasured', text: `${relativeToRoot(root, file)} is lost: ${why}`, file });
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error.message);
    }
    if (waiting.size === 0) break;
  }

  if (unignored.size > 0) {
    const text = `a build that was made without --ignore-class-method ran, so those methods count in ${listSome([...unignored].sort())}`;
    problems.push(warning(`${text}. Build it under \`dascov run\`, with the same settings`));
  }
  if (outdated.size > 0) {
    problems.push(
      damaged(
        `a build of other source than today's ran, so its counts are refused for ${listSome([...outdated].sort())}. Build again`,
      ),
    );
  }
  if (waiting.size > 0) {
    const cause = refusals[0] ?? 'For a build outside the root, name its dascov-layouts.json with --layouts';
    problems.push(
      damaged(`the layout of ${plural(waiting.size, 'file')} with counts is missing, so they are left out. ${cause}`),
    );
  }
  return new Set([...dropped, ...waiting]);
}
