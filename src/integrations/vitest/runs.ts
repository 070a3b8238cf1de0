/** Reads Vitest's settings as it starts to run tests, however it was started: by its command, or through its API. */
import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import type { Loader } from '../../runtime/loader.ts';
import { isOlderThan } from '../../runtime/tools/contract.ts';
import { noteDone, noteFailed } from '../../runtime/tools/hooking.ts';
import { announceRunner } from '../runner-settings.ts';
import { runnerOf } from './settings.ts';
import type { TestConfig, Vitest } from './shapes.ts';

const watched = new WeakSet<TestConfig>();
const announced = new WeakSet<TestConfig>();

function warningsOf({ config: { coverage }, version }: Vitest): string[] {
  if (!coverage.enabled && coverage.thresholds?.autoUpdate)
    return ["Vitest's thresholds.autoUpdate is not applied. To raise thresholds, use dascov's own with --ratchet"];
  if (coverage.enabled && coverage.provider === 'v8' && isOlderThan(version, 4))
    return [
      "before Vitest 4, its v8 provider counts dascov's blocks as branches. Drop --coverage, or use its istanbul provider",
    ];
  return [];
}

export function announceVitest(loader: Loader, vitest: Vitest): void {
  if (announced.has(vitest.config)) return;
  announced.add(vitest.config);
  try {
    if (vitest.mode !== 'benchmark') announceRunner(loader, runnerOf(vitest));
    for (const text of warningsOf(vitest)) logProblem(loader.settings.folder, warning(text));
    noteDone(loader, 'Vitest', 'settings');
  } catch (error) {
    noteFailed(loader, 'Vitest', 'settings', error);
  }
}

/** Vitest makes its reporters after it has called `configureVitest`, once for each project. */
export function watchRuns(loader: Loader, vitest: Vitest): void {
  if (watched.has(vitest.config)) return;
  watched.add(vitest.config);
  if (vitest.mode === 'benchmark') announceVitest(loader, vitest);
  else vitest.config.reporters.push({ onTestRunStart: () => announceVitest(loader, vitest) });
  // `vitest list` starts workers too, but runs no test, so no threshold applies.
  const { collectTests } = vitest;
  vitest.collectTests = (...values) => {
    noteDone(loader, 'Vitest', 'settings');
    return collectTests?.apply(vitest, values);
  };
}
