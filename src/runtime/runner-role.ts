/** Tells each thread which test runner it works for. All that a runner starts inherits that. */
import type { EngineChoice } from '../instrument/instrument.ts';
import { RUNNER_VARIABLE } from './run-settings.ts';

export interface RunnerRole {
  /** Names one run of a runner, in at most eight characters. It is empty under a runner that has no settings to read. */
  id: string;
  /** Whether the runner's own choice of files applies. */
  choosesFiles?: boolean;
  ignoredMethods?: string[];
  /** Whether Vitest's own v8 provider is on. */
  hasV8Provider?: boolean;
}

export function inheritedRole(): RunnerRole | undefined {
  const text = process.env[RUNNER_VARIABLE];
  try {
    return text ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

export function passRoleOn(role: RunnerRole | undefined): void {
  if (role) process.env[RUNNER_VARIABLE] = JSON.stringify(role);
  else delete process.env[RUNNER_VARIABLE];
}

/** From now on, a runner that this thread starts is taken for a test's fixture. */
export function markAsTest(): void {
  passRoleOn(inheritedRole() ?? { id: '' });
}

export function withIgnoredMethods(engine: EngineChoice, methods: readonly string[] = []): EngineChoice {
  if (methods.length === 0) return engine;
  const given = typeof engine === 'string' ? { name: engine, ignoredMethods: [] } : engine;
  return { ...given, ignoredMethods: [...new Set([...given.ignoredMethods, ...methods])] };
}
