/** Attaches the integrations to their tools as these load, and logs what was seen and what was done. */
import { reasonOf } from '../../basics/messages.ts';
import { literalPattern } from '../../basics/patterns.ts';
import { RUNTIME } from '../../instrument/counters.ts';
import type { Duty, InstalledCopy } from '../../problems/duties.ts';
import { log } from '../../problems/log.ts';
import type { Loader } from '../loader.ts';
import type { Anchor, Integration, PackageFiles } from './contract.ts';
import { type InstalledPackage, pathBelowModules, readPackage, splitPackagePath } from './packages.ts';

/** An anchor, in one installed copy of its package. */
interface PlacedAnchor {
  tool: Integration;
  anchor: Anchor;
  index: number;
  installed: InstalledPackage;
}

/** What the integrations want of one installed package. */
interface Interest {
  anchors: PlacedAnchor[];
  witnesses: Integration[];
}

/** What the added line passes to the runtime. */
interface AnchorCall {
  file: string;
  index: number;
  get(): unknown;
  set?(value: unknown): void;
}

let integrations: Integration[] = [];
let packageNames: string[] = [];
/** By the folder of each package that this thread has loaded a file of. */
const known = new Map<string, Interest>();

export function useIntegrations(table: Integration[]): void {
  integrations = table;
  const places = table.flatMap(({ anchors, witness }) => [...anchors, ...(witness ? [witness] : [])]);
  packageNames = [...new Set(places.flatMap(({ packages }) => packages))];
}

export function startIntegrations(loader: Loader): void {
  for (const { start } of integrations) start?.(loader);
}

export function hookedPackages(): string[] {
  return packageNames;
}

export function isCompilingTool(script: string): boolean {
  const path = pathBelowModules(script);
  return integrations.some(({ compilesIn }) => compilesIn?.test(path));
}

const GAP = '(?:\\s|//.*\\n|/\\*(?:(?!\\*/)[^])*\\*/)*';

/** The source of an expression that finds one of an anchor's declarations. */
function declarationPattern({ declares }: Anchor): string | undefined {
  const spaced = declares?.map((text) =>
    text
      .match(/\w+|\S/g)
      ?.map(literalPattern)
      .join(GAP),
  );
  return spaced && `\\b(?:${spaced.join('|')})(?![\\w$])`;
}

function meetPackage(loader: Loader, name: string, folder: string): Interest {
  // An alias nearly always holds the real name, as `vitest3` does. Other packages' manifests are not read.
  if (!hookedPackages().some((hooked) => name.includes(hooked))) return { anchors: [], witnesses: [] };
  const installed = readPackage(name, folder);
  const { version } = installed;
  const isHere = (files: PackageFiles | undefined): boolean =>
    !!files?.packages.some((each) => installed.names.includes(each));
  const witnesses = integrations.filter(({ witness }) => isHere(witness));
  const anchors = integrations.flatMap((tool) => {
    const needed = tool.anchors
      .map((anchor, index) => ({ tool, anchor, index, installed }))
      .filter(({ anchor }) => isHere(anchor) && (anchor.isNeeded?.(loader.settings, version) ?? true));
    const expected = needed.flatMap(({ anchor, index }) => {
      const { duty, files, declares } = anchor;
      return duty
        ? { index, duty, files: files.source, pattern: declarationPattern(anchor), sought: declares?.[0] }
        : [];
    });
    if (needed.length > 0 || witnesses.includes(tool)) noteLoaded(loader, tool, version, { folder, expected });
    return needed;
  });
  return { anchors, witnesses };
}

/** Every file that loads comes by here, and so its package is seen. */
function anchorsIn(loader: Loader, file: string): PlacedAnchor[] {
  const split = splitPackagePath(file);
  if (!split) return [];
  const met = known.get(split.folder) ?? meetPackage(loader, split.name, split.folder);
  known.set(split.folder, met);
  for (const { name: tool, witness } of met.witnesses) {
    if (witness?.files.test(split.path))
      log(loader.settings.folder, { event: 'due', tool, duty: witness.duty, pid: process.pid, parent: process.ppid });
  }
  return met.anchors.filter(({ anchor }) => anchor.files.test(split.path));
}

/** A quick test, which spares a hook from decoding the source of any other dependency. */
export function mayHoldAnchor(loader: Loader, file: string): boolean {
  return anchorsIn(loader, file).length > 0;
}

/** The source, with a last line for each anchor that it holds. */
export function withHookLines(loader: Loader, file: string, source: string): string {
  const lines = anchorsIn(loader, file).flatMap(({ tool, anchor, index }) => {
    const call = `${RUNTIME}.hook(${JSON.stringify(tool.name)})({index:${index},`;
    if (source.includes(call) || !new RegExp(declarationPattern(anchor) ?? '').test(source)) return [];
    const setter = anchor.replaces ? `,set(value){${anchor.hands}=value}` : '';
    return `${call}file:${JSON.stringify(file)},get:()=>${anchor.hands}${setter}})`;
  });
  return lines.length > 0 ? `${source}\n;${lines.join(';')};` : source;
}

function attach(loader: Loader, tool: Integration, { file, index, get, set }: AnchorCall): void {
  const placed = anchorsIn(loader, file).find((each) => each.tool === tool && each.index === index);
  if (!placed) return;
  const { anchor, installed } = placed;
  try {
    const replacement = anchor.attach(loader, get(), installed.version);
    set?.(replacement);
    log(loader.settings.folder, {
      event: 'hooked',
      tool: tool.name,
      duty: anchor.duty,
      folder: installed.folder,
      index,
      pid: process.pid,
    });
  } catch (error) {
    if (anchor.duty) noteFailed(loader, tool.name, anchor.duty, error);
  }
}

/** The runtime's `hook`, which the added lines call. */
export function hookReceiver(loader: Loader): (name: string) => (value: unknown) => unknown {
  return (name) => (value) => {
    const tool = integrations.find((each) => each.name === name);
    const isAnchor = typeof value === 'object' && value && 'index' in value;
    return tool && isAnchor ? attach(loader, tool, value as AnchorCall) : tool?.onCall?.(loader, value);
  };
}

export function noteLoaded(
  { settings }: Loader,
  { name, tried, otherWay }: Integration,
  version: string,
  copy?: InstalledCopy,
): void {
  log(settings.folder, { event: 'loaded', tool: name, version, tried, otherWay, pid: process.pid, copy });
}

export function noteDone({ settings }: Loader, tool: string, duty: Duty): void {
  log(settings.folder, { event: 'done', tool, duty, pid: process.pid });
}

/** For a failure that shows only after the tool was hooked. `cause` is an error, or a text. */
export function noteFailed({ settings }: Loader, tool: string, duty: Duty, cause: unknown): void {
  log(settings.folder, { event: 'failed', tool, duty, why: reasonOf(cause), pid: process.pid });
}
