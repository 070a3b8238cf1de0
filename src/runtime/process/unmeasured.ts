/** Processes that dascov has to leave alone. This file runs on any Node.js. */
// biome-ignore lint/style/useNodejsImportProtocol: an old Node.js does not know the prefix.
import { appendFileSync } from 'fs';
import { HAS_SOUND_SYNC_HOOKS } from '../hooks/node-version.ts';
import type { RunSettings } from '../run-settings.ts';

const append = appendFileSync;

export const PERMISSION_OBSTACLE = 'it runs under the permission model of Node.js';

/** Why this process cannot be measured, if it cannot. */
export function obstacleHere(settings: RunSettings | undefined): string | undefined {
  const [major, minor] = process.versions.node.split('.').map(Number);
  const isSupported = major > 22 || (major === 22 && minor >= 13) || (major === 20 && minor >= 19);
  if (!isSupported) return `it runs on Node.js ${process.versions.node}, and dascov needs 20.19, or 22.13 and later`;
  const { permission } = process;
  if (!permission || !settings) return undefined;
  const mayWork =
    permission.has('fs.read') &&
    permission.has('fs.write', settings.folder) &&
    /--allow-addons\b/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`) &&
    (HAS_SOUND_SYNC_HOOKS || permission.has('worker'));
  return mayWork ? undefined : PERMISSION_OBSTACLE;
}

/** A line for the run's log. */
export function unmeasuredEntry(command: readonly string[], obstacle: string): string {
  return JSON.stringify({
    event: 'problem',
    kind: 'unmeasured',
    text: `${command.join(' ').slice(0, 200)} was not measured: ${obstacle}`,
  });
}

export function logFile({ folder }: RunSettings): string {
  return `${folder}/log`;
}

export function reportUnmeasured(settings: RunSettings, command: readonly string[], obstacle: string): void {
  try {
    append(logFile(settings), `${unmeasuredEntry(command, obstacle)}\n`);
  } catch {
    // The run is over, or this process may not write. Either way it has to go on.
  }
}
