/** Calls the `main` that the entry script exports, unless the script starts it itself. */
import { setImmediate } from 'node:timers';
import { readBytes } from '../../basics/disk.ts';
import { countersIn } from '../../instrument/counters.ts';
import { FUNCTION_SIZE } from '../../instrument/layout/packed.ts';
import { usesMain } from '../../instrument/syntax/uses-main.ts';
import { cached } from '../cache/cache.ts';
import { functionText } from '../counters/globals.ts';
import { readRecord } from '../counters/run-folder.ts';
import type { CounterStore } from '../counters/store.ts';
import { withOriginalBuiltIns } from '../original-built-ins.ts';
import type { RunSettings } from '../run-settings.ts';

type Main = (args: string[]) => unknown;

/** Returns the function that takes the script's exports once it has loaded. */
export function mainStarter(entry: string, settings: RunSettings, store: CounterStore): (exports: unknown) => void {
  const args = process.argv.slice(2);
  let found = false;
  return (exports) => {
    const main = (exports as { main?: unknown } | null | undefined)?.main;
    if (found || typeof main !== 'function') return;
    found = true;
    setImmediate(() => {
      const counter = counterOf(main as Main, settings, store);
      const start = (): void => {
        if (!counter?.hasRun()) Promise.resolve(main.call(exports, args)).then(setExitStatus);
      };
      if (counter?.hasRun()) return;
      const files = new Set([entry, counter?.file ?? entry]);
      if (![...files].some((file) => mayStartMain(file, settings))) start();
      // The script may still call it, from a timer say. That is settled once nothing else is left to do.
      else if (counter) process.once('beforeExit', () => setImmediate(start));
    });
  };
}

function setExitStatus(result: unknown): void {
  if (typeof result === 'number' && Number.isInteger(result) && result >= 0 && result <= 255) process.exitCode = result;
}

/** Finds the counter of a function: of those in its text, the one of the function that starts first. */
function counterOf(
  fn: Main,
  { folder }: RunSettings,
  store: CounterStore,
): { file: string; hasRun(): boolean } | undefined {
  const used = countersIn(functionText.call(fn));
  if (used.length === 0) return undefined;
  const { counters } = used[0];
  const slots = new Set(used.map(({ slot }) => slot));
  const record = readRecord(folder, counters);
  const slot = record?.layout.functions.find((each, at) => at % FUNCTION_SIZE === 0 && slots.has(each)) ?? used[0].slot;
  return record && { file: record.file, hasRun: () => !!store.find(counters)?.[slot] };
}

function mayStartMain(file: string, { cache }: RunSettings): boolean {
  const source = String(readBytes(file));
  try {
    const [answer] = cached(cache, `main of ${file}`, [source], () => [
      String(withOriginalBuiltIns(() => usesMain(source, file))),
    ]);
    return answer === 'true';
  } catch {
    // Not JavaScript or TypeScript on disk, so anything is possible.
    return true;
  }
}
