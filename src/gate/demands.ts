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
  'max-lost'?: number;
  'check-coverage'?: boolean;
}

export interface Gates {
  thresholds: Thresholds[];
  /** The least percentage of changed lines. */
  changed?: string;
  maxLost?: number;
}

export function hasGates({ thresholds, changed, maxLost }: Gates): boolean {
  return thresholds.length > 0 || changed !== undefined || maxLost !== undefined;
}

export function gatesOf(values: Demands, hasStatements: boolean): Gates {
  const thresholdsOf = (given: Limits & { glob?: string }): Thresholds[] => {
    // LCOV can never show statements, so there `--100` does not ask for them.
    const implied = (measure: Measure): string | undefined =>
      given[100] && (hasStatements || measure !== 'statements') ? '100' : undefined;
    const percents = Object.fromEntries(MEASURES.map((measure) => [measure, given[measure] ?? implied(measure)]));
    const perFile = given['per-file'] ?? !!values['per-file'];
    return Object.values(percents).some(Boolean) ? [{ glob: given.glob, percents, perFile }] : [];
  };
  const thresholds = [values, ...(values.thresholds ?? [])].flatMap(thresholdsOf);
  const gates = { thresholds, changed: values.changed, maxLost: values['max-lost'] };
  return values['check-coverage'] && !hasGates(gates) ? { thresholds: thresholdsOf({ lines: '90' }) } : gates;
}
