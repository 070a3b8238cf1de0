/**
 * Asks Jest which files each group of `coverageThreshold` has. It has no function for that, so its check is run on
 * made-up coverage that notes which files were added up for which group.
 */
import { resolve } from 'node:path';
import { MEASURES } from '../../coverage/model.ts';
import type { RunnerThreshold } from '../../coverage/runner.ts';
import { limitsOf } from '../runner-run.ts';
import type { GlobalConfig, JestModules } from './shapes.ts';

const GLOBAL = 'global';
/** No path or glob matches it, so the global group is never empty. */
const UNGROUPED_FILE = '\0';

function filesByGroup(jest: JestModules, groups: string[], files: string[]): Map<string, string[]> {
  const members = new Map<string, string[]>(groups.map((group) => [group, []]));
  let addedUp: string[] = [];
  const summary: object = { ...Object.fromEntries(MEASURES.map((name) => [name, {}])), merge: () => summary };
  const coverageMap = {
    files: () => files,
    fileCoverageFor(file: string) {
      addedUp.push(file);
      return { toSummary: () => summary };
    },
  };
  // Jest reads a group's limit for lines once for each sum that it checks.
  const limitsFor = (group: string): object => ({
    get lines() {
      for (const file of addedUp) members.get(group)?.push(file);
      addedUp = [];
      return undefined;
    },
  });
  const coverageThreshold = Object.fromEntries(groups.map((group) => [group, limitsFor(group)]));
  jest.checkThreshold.call({ _globalConfig: { coverageThreshold }, log() {}, _setError() {} }, coverageMap);
  return members;
}

export function thresholdsOf(
  jest: JestModules,
  { coverageThreshold = {} }: GlobalConfig,
  files: string[],
): RunnerThreshold[] {
  const groups = Object.keys(coverageThreshold);
  if (groups.length === 0) return [];
  const members = filesByGroup(jest, groups, [UNGROUPED_FILE, ...files]);
  // Where every file is in another group, some versions hold all files to the global threshold, and others none.
  const probe = filesByGroup(jest, [GLOBAL, 'a'], [UNGROUPED_FILE]);
  if (probe.get(GLOBAL)?.length !== 1) throw new Error('its check of thresholds is not the one that dascov knows');
  const takesAll = !!filesByGroup(jest, [GLOBAL, 'a'], [resolve('a')]).get(GLOBAL)?.length;

  return groups.map((group) => {
    const own = { files: members.get(group) ?? [], limits: limitsOf(coverageThreshold[group]) };
    if (group === GLOBAL) return { ...own, perFile: false, ifEmpty: takesAll ? 'takes all' : 'passes' };
    // A path's files are judged together, and a glob's one by one.
    return { ...own, label: group, perFile: !own.files.at(-1)?.startsWith(resolve(group)), ifEmpty: 'fails' };
  });
}
