/** Which gates the settings ask for. */
import { ALL_MEASURES } from '../coverage/model.ts';
import type { Thresholds } from './thresholds.ts';

export interface Limits extends Pick<Thresholds, 'glob' | 'percents' | 'perFile'> {
  /** Whether a measure that has no threshold must be covered in full. */
  wantsAll?: boolean;
}

interface ChangeLimits {
  /** The least percentage of changed lines. */
  changed?: string;
  changedBranches?: string;
  maxLost?: number;
  /** In percentage points. */
  maxDrop?: string;
}

export interface Demands extends ChangeLimits {
  /** Those for all files, and then those of each glob. */
  limits: Limits[];
  /** True asks for some gate, and false turns off those of the test runners. */
  checks?: boolean;
  /** Whether the threshold for all lines is only nyc's default. */
  hasDefaultLines?: boolean;
  /** Whether conditions are measured. */
  hasConditions?: boolean;
  /** Whether to judge the rest where code ran unmeasured. */
  allowUnmeasured?: boolean;
}

export interface Gates extends ChangeLimits {
  thresholds: Thresholds[];
}

export function hasGates({ thresholds, ...others }: Gates): boolean {
  return thresholds.length > 0 || Object.values(others).some((limit) => limit !== undefined);
}

export function gatesOf(demands: Demands, hasStatements: boolean, fromRunners: Thresholds[]): Gates {
  const { limits, changed, changedBranches, maxLost, maxDrop } = demands;
  const own = limits.flatMap(({ glob, percents: given, wantsAll, perFile }) => {
    // LCOV can never show statements, so there `--100` does not ask for them.
    const isShown = {
      statements: hasStatements,
      conditions: demands.hasConditions,
      branches: true,
      functions: true,
      lines: true,
    };
    const implied = ALL_MEASURES.filter((measure) => wantsAll && isShown[measure]);
    const percents = Object.fromEntries(
      ALL_MEASURES.map((measure) => [measure, given[measure] ?? (implied.includes(measure) ? '100' : undefined)]),
    );
    if (glob === undefined && demands.hasDefaultLines && fromRunners.length > 0) percents.lines = undefined;
    return Object.values(percents).some(Boolean) ? { glob, percents, perFile } : [];
  });
  const gates = { thresholds: [...own, ...fromRunners], changed, changedBranches, maxLost, maxDrop };
  return demands.checks && !hasGates(gates)
    ? { thresholds: [{ percents: { lines: '90' }, perFile: limits[0].perFile }] }
    : gates;
}
