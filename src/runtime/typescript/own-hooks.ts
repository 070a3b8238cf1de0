/** Whether the program has module hooks of its own, which may be what compiles its TypeScript. */
import { hasNodeFlag } from '../run-settings.ts';

let registered = false;

export function noteOwnHooks(): void {
  registered = true;
}

export function hasOwnHooks(): boolean {
  return registered || hasNodeFlag(/^--(?:experimental-)?loader\b/);
}
