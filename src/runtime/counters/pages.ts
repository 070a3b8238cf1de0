/** Takes in what pages send. A page is not trusted: nothing is kept of a message but numbers and addresses, and only so many. */
import { join } from 'node:path';
import { existsSync, writeWhole } from '../../basics/disk.ts';
import { appendLine } from '../../basics/json-lines.ts';
import { logProblem } from '../../problems/log.ts';
import type { ProblemKind } from '../../problems/problem.ts';
import type { TestTracker } from '../tests/tracker.ts';
import { PAGE_PREFIX, SCRIPTS_NAME } from './run-folder.ts';
import type { CounterStore } from './store.ts';

const MOST_CHARACTERS = 2 ** 24;
/** For all the pages of one driver: 128 MiB of counters. Each file is charged a little more, for its entry. */
const MOST_SLOTS = 2 ** 24;
const ENTRY_SLOTS = 64;
const MOST_SENDERS = 2 ** 16;
const MOST_ADDED = 2 ** 40;
const COUNTERS = /^\$d[cr][\w$]{10}$/;

/** Who asked a server for measured code. An empty file in the run's folder stands for each. */
export type Client = 'browser' | 'program';

export function noteServed(folder: string, client: Client): void {
  try {
    writeWhole(join(folder, `served-to-${client}`), Buffer.alloc(0));
  } catch {
    // The run is over, and this is a server that outlived it.
  }
}

export function wasServed(folder: string, client: Client): boolean {
  return existsSync(join(folder, `served-to-${client}`));
}

interface Message {
  from: string;
  number: number;
  counts: Record<string, number[]>;
}

function isCounts(list: unknown): list is number[] {
  const isWhole = (n: unknown, most: number): boolean =>
    Number.isInteger(n) && (n as number) >= 0 && (n as number) < most;
  if (!Array.isArray(list) || list.length % 2 !== 1 || !isWhole(list[0], MOST_SLOTS)) return false;
  return list.every((n, at) => at === 0 || isWhole(n, at % 2 === 1 ? list[0] : MOST_ADDED));
}

function parsed(text: string): Message | undefined {
  try {
    const { from, number, counts } = JSON.parse(text);
    const isValid = Object.entries(counts).every(([name, list]) => COUNTERS.test(name) && isCounts(list));
    return isValid && typeof from === 'string' && from.length <= 32 && Number.isInteger(number)
      ? { from, number, counts }
      : undefined;
  } catch {
    return undefined;
  }
}

/** The path of a script that a local page has loaded. Null says that a page of that origin has counters. */
export interface PageScript {
  origin: string;
  script: string | null;
}

function scriptIn(text: unknown): PageScript | undefined {
  try {
    const { origin, script } =
      typeof text === 'string' && text.length < 2000 && text.startsWith('{"origin"') && JSON.parse(text);
    return typeof origin === 'string' && (script === null || typeof script === 'string')
      ? { origin, script }
      : undefined;
  } catch {
    return undefined;
  }
}

export function pageReceiver(
  store: CounterStore,
  folder: string,
  tests: TestTracker | undefined,
): (text: unknown) => void {
  /** For each sender, the number up to which all messages have come, and the later ones that have. */
  const heard = new Map<string, { upTo: number; later: Set<number> }>();
  const said = new Set<string>();
  let slots = 0;
  const scripts = new Set<unknown>();
  const refuse = (kind: ProblemKind, text: string): void => {
    if (!said.has(text)) logProblem(folder, { kind, text });
    said.add(text);
  };

  /** A worker's message comes through every page of its origin, and one from a page that is left may come twice. */
  const isNew = ({ from, number }: Message): boolean => {
    const sender = heard.get(from) ?? { upTo: 0, later: new Set() };
    if (!heard.has(from) && heard.size === MOST_SENDERS) heard.delete(heard.keys().next().value as string);
    heard.set(from, sender);
    if (number <= sender.upTo || sender.later.has(number)) return false;
    sender.later.add(number);
    // One that is this late will not come.
    if (sender.later.size > 64) sender.upTo = Math.min(...sender.later) - 1;
    while (sender.later.delete(sender.upTo + 1)) sender.upTo++;
    return true;
  };

  return (text) => {
    if (typeof text === 'string' && text.length > MOST_CHARACTERS) {
      return refuse('damaged', 'a page sent a message of more than 16 MiB, whose counts are left out');
    }
    const script = scriptIn(text);
    if (script && scripts.size < MOST_SENDERS && !scripts.has(text) && scripts.add(text))
      appendLine(folder, SCRIPTS_NAME, script);
    if (script) return;
    const message = typeof text === 'string' ? parsed(text) : undefined;
    if (!message) return refuse('warning', 'a page sent something that is not counts, and it was ignored');
    if (!isNew(message)) return;
    for (const [counters, list] of Object.entries(message.counts)) {
      const name = PAGE_PREFIX + counters;
      let counts = store.find(name);
      if (!counts && slots + list[0] + ENTRY_SLOTS > MOST_SLOTS) {
        return refuse('damaged', 'pages sent more than 128 MiB of counters, and the rest are left out');
      }
      if (!counts) slots += list[0] + ENTRY_SLOTS;
      counts ??= store.add(name, list[0]);
      if (counts.length !== list[0]) continue;
      const hit: number[] = [];
      for (let at = 1; at < list.length; at += 2) {
        counts[list[at]] = Math.min(counts[list[at]] + list[at + 1], 2 ** 53);
        hit.push(list[at]);
      }
      tests?.touch(name, counts.length, hit);
    }
  };
}
