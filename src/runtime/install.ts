import { log } from '../problems/log.ts';
import { installedRuntime, installGlobals } from './counters/globals.ts';
import { pageReceiver } from './counters/pages.ts';
import { CounterStore } from './counters/store.ts';
import { hookCommonJs } from './hooks/commonjs.ts';
import { hookOwnModules } from './hooks/hooks-thread-modules.ts';
import { HAS_SOUND_SYNC_HOOKS, isHooksThread } from './hooks/node-version.ts';
import { hookModulesOnDemand } from './hooks/older-node.ts';
import { hookModulesHere } from './hooks/sync-hooks.ts';
import { type ThreadData, type ThreadHooks, threadHooks } from './hooks/thread-hooks.ts';
import { hookVm } from './hooks/vm.ts';
import { Loader } from './loader.ts';
import { followChildren, STARTS_CHILDREN } from './process/children.ts';
import { mainStarter } from './process/main.ts';
import { disableTaskCache } from './process/task-runners.ts';
import type { RunSettings } from './run-settings.ts';
import { TestTracker } from './tests/tracker.ts';
import { hookReceiver, startIntegrations } from './tools/hooking.ts';
import { serveHookedEndings } from './typescript/require-hooks.ts';
import { watchInspector, watchV8Coverage } from './v8-coverage/watch.ts';

/** Stands for code that cannot be seen, and so may import modules and start children. */
const ANY_CODE = 'import("child_process")';

let threadTests: TestTracker | undefined;

function noteThread({ folder }: RunSettings): void {
  const { pid, versions, argv } = process;
  const runtime = versions.bun ? `Bun ${versions.bun}` : `Node.js ${versions.node}`;
  log(folder, { event: 'thread', pid, runtime, words: argv.slice(1) });
}

/** Gives this thread its counters. `loaded` takes the exports of the entry script. */
export function startCounting(
  settings: RunSettings,
  entry?: string,
  onCounters?: () => void,
): { store: CounterStore; loader: Loader; loaded(exports: unknown): void } {
  const store = new CounterStore(settings);
  const loader = new Loader(settings, entry);
  loader.store = store;
  loader.workFor(loader.role);
  if (settings.verbose) noteThread(settings);
  if (settings.perTest) threadTests = loader.tests = new TestTracker(store.stem);
  loader.receive = pageReceiver(store, settings.folder, loader.tests);
  const loaded = entry ? mainStarter(entry, settings, store) : () => {};
  installGlobals(store, { settings, loaded, hook: hookReceiver(loader) }, loader.tests, onCounters);
  return { store, loader, loaded };
}

/** Turns measuring on in this thread, unless it is on already. `onCounters` is called as each file gets its counters. */
export function install(settings: RunSettings, entry?: string, onCounters?: () => void): void {
  if (installedRuntime()) return;
  disableTaskCache(settings);
  const { loader, loaded } = startCounting(settings, entry, () => {
    watchInspector(settings);
    onCounters?.();
  });
  watchV8Coverage(settings);

  let following = false;
  const followIfNeeded = (source?: () => string): boolean => {
    if (following || (source && !STARTS_CHILDREN.test(source()))) return following;
    following = true;
    followChildren(settings, loader.tests);
    return true;
  };

  const onDemand = HAS_SOUND_SYNC_HOOKS || isHooksThread() ? undefined : hookModulesOnDemand(loader, followIfNeeded);
  if (isHooksThread()) hookOwnModules(loader);
  else if (HAS_SOUND_SYNC_HOOKS) hookModulesHere(loader, followIfNeeded);
  hookCommonJs(loader, {
    loaded,
    beforeRequiredModule: onDemand?.beforeRequiredModule,
    before(source, file, format, isMain) {
      // `node -e` and standard input run through a wrapper that does not hold their text.
      const text = file.endsWith(']-wrapper') ? ((process as { _eval?: string })._eval ?? ANY_CODE) : source;
      followIfNeeded(() => text);
      onDemand?.before(text, file, format, isMain);
    },
  });
  hookVm(loader);
  startIntegrations(loader);
}

export function startHooksThread({ settings, entry, hookedEndings, relieved }: ThreadData): ThreadHooks {
  serveHookedEndings(hookedEndings);
  install(settings);
  const loader = new Loader(settings, entry);
  loader.tests = threadTests;
  return threadHooks(loader, relieved);
}
