/** Restores the coverage that a program asks the inspector for, as tap does. */
import type { RunSettings } from '../run-settings.ts';
import { restoreMaps, restoreScripts, type V8Coverage } from './scripts.ts';
import { substitutionsOf } from './substitutions.ts';
import { orReport, wrap } from './wrap.ts';

const { getBuiltinModule, moduleLoadList = [], pid } = process as typeof process & { moduleLoadList?: string[] };

/** Loading a built-in module to find out would slow every process. */
export function isLoaded(builtIn: string): boolean {
  // The list is an array of the program's, whose methods it may have stubbed.
  return Array.prototype.includes.call(moduleLoadList, `NativeModule ${builtIn}`);
}

function takesCoverage(method: unknown): boolean {
  return method === 'Profiler.takePreciseCoverage' || method === 'Profiler.getBestEffortCoverage';
}

export function restoreInspectorAnswers(settings: RunSettings): void {
  const restored = new WeakSet<V8Coverage>();
  const restore = (answer: V8Coverage | undefined): V8Coverage | undefined => {
    if (!answer || restored.has(answer)) return answer;
    restored.add(answer);
    orReport(settings, () => {
      const substitutions = substitutionsOf(settings.folder, pid);
      restoreScripts(answer, substitutions, settings);
      // tap adds the source maps that Node.js holds, which follow the counters, and then saves the answer.
      const toJSON = (): V8Coverage => {
        orReport(settings, () => restoreMaps(answer, substitutions));
        return answer;
      };
      Object.defineProperty(answer, 'toJSON', { value: toJSON, configurable: true, writable: true });
    });
    return answer;
  };

  wrap(getBuiltinModule('node:inspector').Session.prototype, 'post', (post, values) => {
    const callback = values.at(-1);
    if (takesCoverage(values[0]) && typeof callback === 'function')
      values[values.length - 1] = (error: unknown, answer?: V8Coverage) => callback(error, restore(answer));
    return post();
  });
  // Loaded later, this module builds on the method above.
  if (!isLoaded('inspector/promises')) return;
  wrap(getBuiltinModule('node:inspector/promises').Session.prototype, 'post', (post, [method]) =>
    takesCoverage(method) ? (post() as Promise<V8Coverage>).then(restore) : post(),
  );
}
