/** What dascov was given for the program, beyond the standard streams: an IPC channel, and other descriptors. */

import { readdirSync, readlinkSync } from 'node:fs';
import { IS_WINDOWS } from '../../basics/windows.ts';

export interface Inheritance {
  stdio: (number | 'inherit' | 'ignore')[];
  variables: Record<string, string>;
  /** Call it once the program has its copies. */
  release(): void;
}

interface Channel {
  fd: number;
  readStop(): void;
}

let found: Inheritance | undefined;

/**
 * The program gets the channel itself, so messages, handles and a disconnect need no relay.
 * The first call stops dascov from reading it.
 */
export function inheritance(): Inheritance {
  if (found) return found;
  const channel = IS_WINDOWS ? undefined : (bySymbol(process, 'kChannelHandle') as Channel);
  channel?.readStop();
  const passed = [...inheritedDescriptors(), ...(channel ? [channel.fd] : [])];
  found = {
    stdio: Array.from({ length: Math.max(2, ...passed) + 1 }, (_, fd) =>
      fd < 3 ? 'inherit' : passed.includes(fd) ? fd : 'ignore',
    ),
    variables: channel
      ? {
          NODE_CHANNEL_FD: String(channel.fd),
          NODE_CHANNEL_SERIALIZATION_MODE: bySymbol(channel, 'kMessageBuffer') ? 'advanced' : 'json',
        }
      : {},
    release() {
      if (channel && process.connected) process.disconnect();
    },
  };
  return found;
}

/** Node.js has no public way to pause a channel, or to ask how it is serialized. */
function bySymbol(owner: object, name: string): unknown {
  const symbol = Object.getOwnPropertySymbols(owner).find(({ description }) => description === name);
  return symbol && Reflect.get(owner, symbol);
}

/** Linux lists them. Node's own are its event queues, and pipes of which it holds both ends. */
function inheritedDescriptors(): number[] {
  const open = attempt(() => readdirSync('/proc/self/fd')) ?? [];
  const targets = open.map((fd) => (Number(fd) > 2 ? attempt(() => readlinkSync(`/proc/self/fd/${fd}`)) : undefined));
  const isOwn = (target: string): boolean =>
    target.startsWith('anon_inode:') ||
    (target.startsWith('pipe:') && targets.indexOf(target) !== targets.lastIndexOf(target));
  return targets.flatMap((target, at) => (target && !isOwn(target) ? Number(open[at]) : []));
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
