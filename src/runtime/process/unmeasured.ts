/** Processes that dascov has to leave alone. This file runs on any Node.js. */
// biome-ignore lint/style/useNodejsImportProtocol: an old Node.js does not know the prefix.
import { closeSync, openSync, writeSync } from 'fs';
import { shownCommand } from '../../basics/shown-command.ts';
import { HAS_SOUND_SYNC_HOOKS } from '../hooks/node-version.ts';
import type { RunSettings } from '../run-settings.ts';

const [open, write, close] = [openSync, writeSync, closeSync] as const;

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

/** Opens the run's log, which can then be written even after this process has lost the right to open it. */
export function openReport({ folder }: RunSettings): {
  write(command: readonly string[], obstacle: string): void;
  close(): void;
} {
  const descriptor = attempt(() => open(`${folder}/log`, 'a'));
  return {
    write(command, obstacle) {
      const text = `${shownCommand(command)} was not measured: ${obstacle}`;
      const line = `${JSON.stringify({ event: 'problem', kind: 'unmeasured', text })}\n`;
      if (descriptor !== undefined) attempt(() => write(descriptor, line));
    },
    close: () => descriptor !== undefined && close(descriptor),
  };
}

export function reportUnmeasured(settings: RunSettings, command: readonly string[], obstacle: string): void {
  const report = openReport(settings);
  report.write(command, obstacle);
  report.close();
}

function attempt(step: () => number): number | undefined {
  try {
    return step();
  } catch {
    // The run is over, or this process may not write. Either way it has to go on.
    return undefined;
  }
}
