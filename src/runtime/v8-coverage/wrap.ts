/** How the restoring gets between Node.js and the program, without harm to either. */
import { logProblem } from '../../problems/log.ts';
import type { RunSettings } from '../run-settings.ts';

type Method = (this: unknown, ...values: unknown[]) => unknown;

/** `around` may change `values` before it calls the original. A method that this Node.js lacks is left out. */
export function wrap(
  holder: object,
  name: string,
  around: (call: () => unknown, values: unknown[], self: unknown) => unknown,
): void {
  const original: Method | undefined = Reflect.get(holder, name);
  if (!original) return;
  const apply = (_: Method, self: unknown, values: unknown[]): unknown =>
    around(() => Reflect.apply(original, self, values), values, self);
  Reflect.set(holder, name, new Proxy(original, { apply }));
}

/** The program goes on whatever happens here, but the run does not pass. */
export function orReport({ folder }: RunSettings, restore: () => void): void {
  try {
    restore();
  } catch (error) {
    const text = `V8's coverage still counts dascov's instrumented code (${(error as Error).message}), so the tool that reads it may be wrong. Run that tool without dascov`;
    logProblem(folder, { kind: 'settings', text });
  }
}
