import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { uniqueName } from '../basics/disk.ts';
import { InputError, plural } from '../basics/messages.ts';
import { isBelow, relativeToRoot } from '../basics/paths.ts';
import { realPath } from '../basics/spelling.ts';
import { say, warn } from '../basics/stderr.ts';
import { whileBusy } from '../basics/windows.ts';
import { scopeSelector } from '../coverage/selection.ts';
import { isInstrumented } from '../instrument/counters.ts';
import { LAYOUTS_FILE, type SavedLayout } from '../instrument/layout/saved.ts';
import { instrumentForBuild, saveLayouts } from '../plugin/instrument-file.ts';
import { writing } from '../report/output/destination.ts';
import { findSourceMap } from '../runtime/source-map.ts';
import type { Settings } from '../settings/settings.ts';

/** Tells a folder that this command made from one that a bundler's plugin wrote layouts into. */
const MARK = '.dascov-instrumented';

/** A path with its links followed, as far as it exists. */
function realPlace(path: string): string {
  return existsSync(path) ? realPath(path) : join(realPlace(dirname(path)), basename(path));
}

function checkFolders(given: string[], from: string, to: string): void {
  if (!statSync(from, { throwIfNoEntry: false })?.isDirectory()) throw new InputError(`${given[0]} is not a folder`);
  if (from === to || isBelow(from, to) || isBelow(to, from)) {
    throw new InputError(`will not write to ${given[1]}: neither it nor ${given[0]} may be, or hold, the other`);
  }
  const isFree =
    !existsSync(to) || (statSync(to).isDirectory() && (readdirSync(to).length === 0 || existsSync(join(to, MARK))));
  if (!isFree)
    throw new InputError(
      `will not write over ${given[1]}, which dascov instrument did not make. Choose another folder, or remove it`,
    );
}

/** Makes a copy of a folder in which the scripts are instrumented. Returns whether all could be. */
export function instrumentFolder(given: string[], { files, run, outputs }: Settings): boolean {
  const { root } = files;
  const [from, to] = given.map((path) => realPlace(resolve(path)));
  checkFolders(given, from, to);
  const selects = scopeSelector({ ...files, scriptFolder: from });
  const options = { base: root, engine: run.engine, istanbul: outputs.istanbul, isForBundler: false };
  const layouts: SavedLayout[] = [];
  let failures = 0;

  const copyWithCounters = (file: string, copy: string): boolean => {
    if (!/\.[cm]?js$/.test(file) || !statSync(file).isFile() || !selects(realPath(file))) return false;
    const source = readFileSync(file, 'utf8');
    if (isInstrumented(source)) return false;
    const { code, saved, failure } = instrumentForBuild({ file, source, link: findSourceMap(file, source) }, options);
    if (failure) {
      const place = `${relativeToRoot(root, file)}${failure.line ? `:${failure.line}` : ''}`;
      warn(`${place}: copied uninstrumented, as ${failure.why}. Fix it, or --exclude it`);
      failures++;
    }
    if (!saved) return false;
    writeFileSync(copy, code);
    layouts.push(saved);
    return true;
  };

  // The copy is made beside its place, so that a failure leaves the last one whole.
  const draft = join(dirname(to), `.${basename(to)}.${uniqueName()}.tmp`);
  writing(given[1], () => {
    try {
      mkdirSync(draft, { recursive: true });
      cpSync(from, draft, {
        recursive: true,
        dereference: true,
        filter: (file, copy) => !copyWithCounters(file, copy),
      });
      writeFileSync(join(draft, MARK), '');
      saveLayouts(join(draft, LAYOUTS_FILE), root, layouts);
      whileBusy(() => rmSync(to, { recursive: true, force: true }));
      whileBusy(() => renameSync(draft, to));
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  });
  say(`instrumented ${plural(layouts.length, 'script')} in ${given[1]}. Do not ship it`);
  return failures === 0;
}
