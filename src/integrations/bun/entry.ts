/** Turns measuring on in a thread of Bun, which compiles TypeScript and JSX itself, after the counters are in. */

import { extname } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { existsSync } from '../../basics/disk.ts';
import { isComponentPath, isSourcePath } from '../../basics/paths.ts';
import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import { installedRuntime } from '../../runtime/counters/globals.ts';
import { hookVm } from '../../runtime/hooks/vm.ts';
import { startCounting } from '../../runtime/install.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import { markAsTest } from '../../runtime/runner-role.ts';
import type { Integration } from '../../runtime/tools/contract.ts';
import { noteLoaded, useIntegrations } from '../../runtime/tools/hooking.ts';
import { INTEGRATIONS } from '../table.ts';
import { followBunChildren } from './children.ts';
import { BunLoading, HAS_SOUND_HOOKS } from './loading.ts';
import { followTests } from './per-test.ts';
import { followRun, hasThreshold } from './settings.ts';
import { bun, type Outside, type TestModule } from './shapes.ts';

const TOO_EARLY =
  "a preload of its bunfig loaded it before dascov. Start Bun in the bunfig's folder, without `cd`, --cwd, --filter or --config";

const NO_EXTENSION =
  'Bun shows no plugin a script without a file extension. Move its code into a file that has one, import that, and --exclude the script';

const OWN_GATE =
  "instrumenting it would have changed Bun's own coverage, which has a threshold. Leave out `--coverage` or `coverage = true`, and dascov judges that threshold";
const OWN_FIGURES =
  "Bun's own coverage is that of the instrumented code, so its figures are off. Leave out `--coverage` or `coverage = true`, and use dascov's";

/** Bun's hooks throw outside `bun test`. */
function testRunner({ tests }: Outside, atEnd: () => void): TestModule | undefined {
  try {
    tests().afterAll(atEnd);
    return tests();
  } catch {
    return undefined;
  }
}

function codeIn({ loaded }: Outside, { ledger }: Loader): string[] {
  return loaded().filter((path) => (isSourcePath(path) || isComponentPath(path)) && ledger.covers(path));
}

/** Bun's figures cannot be traced back from instrumented code, and its verdict comes first. Children are still measured. */
function leaveToBun(loader: Loader, outside: Outside): void {
  const nameFiles = (): void => {
    for (const file of codeIn(outside, loader)) loader.ledger.lose(file, OWN_GATE);
  };
  testRunner(outside, nameFiles);
  process.once('exit', nameFiles);
  markAsTest();
  followBunChildren(loader, outside.preload);
}

export function installInBun(
  settings: RunSettings,
  entry: string | undefined,
  onCounters: () => void,
  outside: Outside & { hasOwnCoverage: boolean },
): void {
  if (installedRuntime()) return;
  const { loader, store, loaded } = startCounting(settings, entry, onCounters);
  const hasOwnCoverage = outside.hasOwnCoverage && isMainThread && !!testRunner(outside, () => {});
  if (hasOwnCoverage && hasThreshold()) {
    leaveToBun(loader, outside);
    return;
  }
  if (hasOwnCoverage) logProblem(settings.folder, warning(OWN_FIGURES));
  const early = codeIn(outside, loader);
  // Importing the entry again waits for it to have run. Bun reports its errors by itself.
  const onEntry = (path: string): unknown => setImmediate(() => outside.load(path).then(loaded, () => {}));
  const loading = new BunLoading(loader, onEntry);
  const own: Integration = {
    name: 'Bun',
    tried: 'Bun 1.5',
    anchors: [],
    onCall: (_, called) => loading.wrapPluginCall(called),
  };
  useIntegrations([...INTEGRATIONS, own]);
  noteLoaded(loader, own, bun.version);
  loading.start();
  hookVm(loader);

  let finishTests: (() => void) | undefined;
  let finishRun: (() => void) | undefined;
  const finish = (): void => {
    const why = `Bun ${bun.version} cannot have it instrumented. Upgrade to Bun 1.5`;
    for (const file of HAS_SOUND_HOOKS ? [] : codeIn(outside, loader))
      if (!loading.seen.has(file)) loader.ledger.lose(file, why);
    finishTests?.();
    finishRun?.();
    store.flush();
  };
  // `bun test` has no exit event.
  const runner = isMainThread ? testRunner(outside, finish) : undefined;
  // Bun does not exit through `process.emit`.
  process.once('exit', finish);
  if (runner) finishRun = followRun(loader);
  if (runner && loader.tests) finishTests = followTests(runner, loader.tests, loading);
  if (!extname(bun.main) && existsSync(bun.main) && loader.ledger.covers(bun.main))
    loader.ledger.lose(bun.main, NO_EXTENSION);
  for (const file of early) loader.ledger.lose(file, TOO_EARLY);
  followBunChildren(loader, outside.preload);
}
