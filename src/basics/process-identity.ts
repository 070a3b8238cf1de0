/** Tells whether the process that left a file is still running. A process id alone cannot, as ids are used again. */
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCode } from './messages.ts';

/**
 * - `probably-running`: a process has that id, and the system does not say whether it is the same one.
 * - `unknown`: it ran on another machine or in another container, or the text is no identity.
 */
export type ProcessState = 'running' | 'probably-running' | 'ended' | 'unknown';

/** Linux alone tells these: when a process started, in clock ticks, and whether it has exited and awaits its parent. */
function statusOf(pid: number | 'self'): { started: string; hasExited: boolean } | undefined {
  try {
    const text = readFileSync(`/proc/${pid}/stat`, 'utf8');
    // The name of the program comes first, and may hold anything.
    const fields = text.slice(text.lastIndexOf(')') + 2).split(' ');
    return { started: fields[19], hasExited: fields[0] === 'Z' };
  } catch {
    return undefined;
  }
}

/** Containers can share a host name and a folder, and yet each has process ids of its own. */
function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

let identity: string | undefined;

/** The process id and the host name, and on Linux the start time and the namespace, with spaces between. */
export function ownIdentity(): string {
  const onLinux = (): string[] => [statusOf('self')?.started ?? '', pidNamespace()];
  identity ??= [process.pid, ownHost(), ...(process.platform === 'linux' ? onLinux() : [])].join(' ');
  return identity;
}

function ownHost(): string {
  return hostname().replaceAll(' ', '-');
}

export function stateOfProcess(given: string): ProcessState {
  const [id, host, started, namespace] = given.split(' ');
  const pid = Number(id);
  if (!(pid > 0) || host !== ownHost() || (namespace && namespace !== pidNamespace())) return 'unknown';
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return 'ended';
  }
  const status = started ? statusOf(pid) : undefined;
  if (!status) return 'probably-running';
  return status.started === started && !status.hasExited ? 'running' : 'ended';
}
