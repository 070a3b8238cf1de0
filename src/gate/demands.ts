/** Which gates the options ask for. */
import { MEASURES, type Measure } from '../coverage/model.ts';
import type { Thresholds } from './thresholds.ts';

interface Limits extends Partial<Record<Measure, string>> {
  100?: boolean;
  'per-file'?: boolean;
}

/** The options that bear on gates, by their names. */
export interface Demands extends Limits {
  thresholds?: (Limits & { glob: string })[];
  changed?: string;
  'changed-branches'?: string;
  'max-lost'?: number;
  'max-drop'?: string;
  'check-coverage'?: boolean;
  hasDefaultLines?: boolean;
}

export interface Gates {
  thresholds: Thresholds[];
  /** The least percentage of changed lines. */
  changed?: string;
  changedBranches?: string;
  maxLost?: number;
  /** In percentage points. */
  maxDrop?: string;
}

export function hasGates({ thresholds, ...others }: Gates): boolean {
  return thresholds.length > 0 || Object.values(others).some((limit) => limit !== undefined);
}

/** Other tools write 90% as 0.9, which here lets nearly anything pass. */
export function fractionWarnings(demands: Demands): string[] {
  const given = [
    ...[...MEASURES, 'changed' as const, 'changed-branches' as const].map((name) => [`--${name}`, demands[name]]),
    ...(demands.thresholds ?? []).flatMap((each) => MEASURES.map((name) => [`"${name}" of ${each.glob}`, each[name]])),
  ];
  return given.flatMap(([name, percent]) => {
    if (!(Number(percent) > 0 && Number(percent) < 1)) return [];
    const meant = Number(`${percent}e2`);
    return `${name} is ${percent}%, which is less than one in a hundred. For ${meant}%, write ${meant}`;
  });
}

export function gatesOf(given: Demands, hasStatements: boolean, fromRunners: Thresholds[]): Gates {
  const values = given.hasDefaultLines && fromRunners.length > 0 ? { ...given, lines: undefined } : given;
  const thresholdsOf = (given: Limits & { glob?: string }): Thresholds[] => {
    // LCOV can never show statements, so there `--100` does not ask for them.
    const implied = (measure: Measure): string | undefined =>
      given[100] && (hasStatements || measure !== 'statements') ? '100' : undefined;
    const percents = Object.fromEntries(MEASURES.map((measure) => [measure, given[measure] ?? implied(measure)]));
    const perFile = given['per-file'] ?? !!values['per-file'];
    return Object.values(percents).some(Boolean) ? [{ glob: given.glob, percents, perFile }] : [];
  };
  const thresholds = [...[values, ...(values.thresholds ?? [])].flatMap(thresholdsOf), ...fromRunners];
  const gates = {
    thresholds,
    changed: values.changed,
    changedBranches: values['changed-branches'],
    maxLost: values['max-lost'],
    maxDrop: values['max-drop'],
  };
  return values['check-coverage'] && !hasGates(gates) ? { thresholds: thresholdsOf({ lines: '90' }) } : gates;
}
