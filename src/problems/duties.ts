/**
 * The one rule for every tool that dascov hooks: if its package loaded, and a duty was not done, the tool is named
 * with its version. That a package loaded is a stable fact, while the place that dascov attaches to may change with
 * any release.
 */
import { readBytes, readdirSync } from '../basics/disk.ts';
import type { Problem, ProblemKind } from './problem.ts';

const DUTIES = {
  instrument: { kind: 'unmeasured', harm: 'the code that it loads or serves is not measured' },
  settings: { kind: 'settings', harm: 'its coverage settings were not read, and its thresholds do not apply' },
  tests: { kind: 'unmeasured', harm: 'its tests cannot be told apart' },
  pages: { kind: 'unmeasured', harm: 'the pages that it opens cannot send their coverage' },
} satisfies Record<string, { kind: ProblemKind; harm: string }>;

/** What dascov does for a tool. */
export type Duty = keyof typeof DUTIES;

/** An anchor that must be in a package. `files` and `pattern` are the sources of regular expressions. */
interface ExpectedAnchor {
  index: number;
  duty: Duty;
  files: string;
  pattern?: string;
  /** The declaration, for the message. */
  sought?: string;
}

export interface InstalledCopy {
  folder: string;
  expected: ExpectedAnchor[];
}

interface Loaded {
  event: 'loaded';
  version: string;
  tried: string;
  otherWay?: string;
  copy?: InstalledCopy;
}

export type ToolEvent = { tool: string; pid: number } & (
  | Loaded
  | { event: 'hooked'; duty?: Duty; folder: string; index: number }
  /** The tool runs tests here, so this process or its parent must have done the duty. */
  | { event: 'due'; duty: Duty; parent: number; why?: string }
  | { event: 'done'; duty: Duty }
  | { event: 'failed'; duty: Duty; why: string }
);

function filesOfPackage(folder: string, below = ''): string[] {
  return readdirSync(`${folder}/${below}`, { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return below + entry.name;
    return entry.name === 'node_modules' ? [] : filesOfPackage(folder, `${below}${entry.name}/`);
  });
}

/** A program may load just a part of a package, so an anchor that was not met may still be there. */
function isGone(folder: string, { files, pattern = '' }: ExpectedAnchor): boolean {
  // A test may have installed the package, and removed it again.
  if (!readBytes(`${folder}/package.json`)) return false;
  const [mayHold, declaration] = [new RegExp(files), new RegExp(pattern)];
  return !filesOfPackage(folder).some(
    (path) => mayHold.test(path) && declaration.test(String(readBytes(`${folder}/${path}`))),
  );
}

export function undoneDuties(events: readonly ToolEvent[]): Problem[] {
  const loaded = events.filter((each) => each.event === 'loaded');
  const problems = new Map<string, Problem>();
  const name = (tool: ToolEvent & Loaded, duty: Duty, why: string): void => {
    const { kind, harm } = DUTIES[duty];
    const advice = `dascov was tried with ${tool.tried}. Upgrade dascov${tool.otherWay ? `, or ${tool.otherWay}` : ''}`;
    const key = `${tool.tool} ${tool.version} ${duty}`;
    if (!problems.has(key))
      problems.set(key, { kind, text: `${tool.tool} ${tool.version}: ${why}, so ${harm}. ${advice}` });
  };
  const nameInProcess = ({ tool, pid }: ToolEvent, duty: Duty, why: string): void => {
    const copies = loaded.filter((each) => each.tool === tool);
    const copy = copies.find((each) => each.pid === pid) ?? copies[0];
    if (copy) name(copy, duty, why);
    else problems.set(tool + duty, { kind: DUTIES[duty].kind, text: `${tool}: ${why}, so ${DUTIES[duty].harm}` });
  };

  for (const each of events) if (each.event === 'failed') nameInProcess(each, each.duty, each.why);

  const settled = new Set(
    events.flatMap((each) => (each.event === 'hooked' ? `${each.tool} ${each.index} ${each.folder}` : [])),
  );
  for (const each of loaded) {
    const { folder = '', expected = [] } = each.copy ?? {};
    for (const anchor of expected) {
      const key = `${each.tool} ${anchor.index} ${folder}`;
      const sought = anchor.sought ? `\`${anchor.sought}\`` : 'a file';
      if (!settled.has(key) && isGone(folder, anchor))
        name(each, anchor.duty, `${sought}, which dascov attaches to, is not in its source`);
      settled.add(key);
    }
  }

  const answered = new Set(
    events.flatMap((each) =>
      each.event === 'done' || each.event === 'failed' ? `${each.tool} ${each.duty} ${each.pid}` : [],
    ),
  );
  for (const each of events) {
    if (each.event !== 'due' || [each.pid, each.parent].some((pid) => answered.has(`${each.tool} ${each.duty} ${pid}`)))
      continue;
    // With a reason of its own, the tool was hooked, and another version of dascov would not help.
    if (each.why)
      problems.set(each.tool + each.why, {
        kind: DUTIES[each.duty].kind,
        text: `${each.tool}: ${each.why}, so ${DUTIES[each.duty].harm}`,
      });
    else nameInProcess(each, each.duty, "it ran tests without calling dascov's hook");
  }
  return [...problems.values()];
}
