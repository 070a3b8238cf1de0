/** Decides what runs in the place of a module that Node.js itself loads. */

import { readBytes } from '../basics/disk.ts';
import { relativeToRoot } from '../basics/paths.ts';
import { realPath } from '../basics/spelling.ts';
import { isInProject, withoutVirtualFolder } from '../coverage/selection.ts';
import { isInstrumented } from '../instrument/counters.ts';
import type { EngineChoice } from '../instrument/instrument.ts';
import { withoutByteOrderMark } from '../instrument/instrument.ts';
import type { ModuleKind } from '../instrument/layout/layout.ts';
import type { MapLink } from '../instrument/maps/map-links.ts';
import { languageOf } from '../instrument/syntax/parse.ts';
import type { TranspileOptions } from '../instrument/typescript/transpile.ts';
import { withEdits } from '../instrument/typescript/transpile.ts';
import type { ModuleText } from '../transform/instrument-module.ts';
import type { Transformed, TransformJob } from '../transform/transform.ts';
import { keepAssertMessages } from './columns/assert-message.ts';
import { keepCode } from './columns/ran-code.ts';
import { digestOf } from './counters/record.ts';
import { isHooksThread, nativeTypeScript } from './hooks/node-version.ts';
import type { Loader } from './loader.ts';
import { findSourceMap, isWorthTracing } from './source-map.ts';
import type { Treatment } from './typescript/decision.ts';
import { hookResolution } from './typescript/require.ts';
import { keepForV8Coverage, WOULD_MISLEAD_V8, wouldMisleadV8 } from './v8-coverage/watch.ts';

export interface Request {
  file: string;
  /** The text that Node.js, or the program's own loader, came up with. */
  source: string;
  kind?: ModuleKind;
  /** See `TranspileOptions`. */
  required?: boolean;
  /** Whether the module's URL has a query, as those of mocks do. */
  queried?: boolean;
  /** Whether the ledger is to expect the file, unless this is a stand-in. */
  expected?: boolean;
}

/** A module, set against its file. */
interface Loaded extends ModuleText {
  file: string;
  bytes: Buffer;
  /** The file's contents, if one of the program's loaders has made other text of them. */
  original?: string;
}

/** Returns nothing for a file that is to run as it is. */
export function prepare(loader: Loader, request: Request): Transformed | undefined {
  const loaded = loader.mayChange(request.file) && !isInstrumented(request.source) && compareWithDisk(loader, request);
  if (!loaded) return undefined;
  const { file, source, original } = loaded;
  if (original !== undefined && request.queried && !findSourceMap(file, source))
    return prepareMock(loader, request, source, original);

  const isTypeScript = original === undefined && loader.transpiles(file);
  const treatment = isTypeScript ? treatTypeScript(loader, loaded, request.required) : undefined;
  const { isMeasured, link } = select(loader, loaded, isTypeScript);
  if (!isMeasured && !isTypeScript) return undefined;

  const job = jobFor(loaded, isMeasured ? loader.engine : undefined, treatment?.transpile, !!link);
  const made = loader.transform(job, { ...loaded, link });
  if (made.failure) loader.reportFailure(job, made.failure);
  // What dascov compiles or edits does not run without it, and so has no other tool's verdict to keep.
  if (made.counters && !treatment?.transpile && !treatment?.edits.length && wouldMisleadV8(made.counters)) {
    loader.ledger.lose(file, WOULD_MISLEAD_V8);
    return undefined;
  }
  // Only now: a process that is killed while the file gets its counters has not run it.
  if (request.expected && !made.counters) loader.ledger.expect(file);
  const code = withEdits(made.code, treatment?.edits);
  if (made.counters) {
    keepCode(loader.settings.folder, request.file, code, made.counters);
    keepAssertMessages(loader.settings.folder, code);
    // The loader of ES modules, which is the one that expects a file, drops a byte-order mark. CommonJS keeps it.
    const unmeasured = withEdits(request.expected ? source : request.source, treatment?.edits);
    keepForV8Coverage(loader.settings, { file: request.file, code, source: unmeasured });
  }
  return { ...made, code };
}

function compareWithDisk(loader: Loader, request: Request): Loaded | undefined {
  const onDisk = readBytes(request.file);
  if (!onDisk) return undefined;
  const file = loader.keepsLinks ? realPath(request.file) : loader.spell(withoutVirtualFolder(request.file));
  const source = withoutByteOrderMark(request.source);
  const bytes = Buffer.from(source);
  // Equal bytes spare decoding the file.
  const contents = bytes.equals(onDisk) ? source : withoutByteOrderMark(onDisk.toString());
  return { file, source, bytes, kind: request.kind, original: contents === source ? undefined : contents };
}

/** A mocker either puts lines of its own around the real module, or makes a stand-in that has none of its code. */
function prepareMock(loader: Loader, request: Request, source: string, original: string): Transformed | undefined {
  if (!original.trim() || !source.includes(original)) {
    loader.ledger.excuse(request.file, 'a mock ran in its place');
    if (!loader.ledger.covers(request.file)) loader.tests?.noteUnmeasured(request.file);
    return undefined;
  }
  const inner = prepare(loader, { ...request, source: original });
  if (!inner) return undefined;
  const code = withEdits(source, [[original, inner.code]]);
  if (inner.counters) keepForV8Coverage(loader.settings, { file: request.file, code, source });
  return { ...inner, code };
}

function treatTypeScript(loader: Loader, { file, source }: Loaded, required: boolean | undefined): Treatment {
  const { typescript } = loader;
  const treatment = typescript.treat(file, source, required);
  if (treatment.transpile || typescript.runsNatively(file))
    hookResolution((each) => loader.transpiles(each), typescript.compiled);
  return treatment;
}

/** The patterns are about originals, so a compiled file is measured even where they leave it out. */
function select(
  loader: Loader,
  { file, source, original }: Loaded,
  isTypeScript: boolean,
): { isMeasured: boolean; link?: MapLink } {
  const { scope } = loader.settings;
  const isSelected = file === loader.entry || loader.ledger.covers(file);
  const mayBeCompiled = !isTypeScript && (isSelected || (original === undefined && isInProject(scope, file)));
  const link = mayBeCompiled ? findSourceMap(file, source) : undefined;
  if (isSelected) return { isMeasured: true, link };
  const path = relativeToRoot(scope.root, file);
  const isMeasured = isWorthTracing(path, link);
  if (!isMeasured) loader.ledger.skipGenerated(file, path);
  loader.tests?.noteUnmeasured(file);
  return { isMeasured, link };
}

/** The process that fills the cache ahead of the program must come to the same job. */
export function jobFor(
  { file, original }: Pick<Loaded, 'file' | 'original'>,
  engine: EngineChoice | undefined,
  transpile?: TranspileOptions,
  hasMap = false,
): TransformJob {
  const compiler = original === undefined ? undefined : { name: 'a loader', digest: digestOf(original) };
  const isReprintedByNode = !compiler && languageOf(file) === 'ts' && nativeTypeScript() === 'transform';
  return {
    file,
    engine,
    compiler,
    transpile,
    reprinted: !!transpile || isReprintedByNode,
    // The hooks thread cannot see whether the program has turned source maps on.
    shiftsMap: hasMap && (!!compiler || process.sourceMapsEnabled || isHooksThread()),
  };
}
