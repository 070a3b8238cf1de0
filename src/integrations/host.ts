import { logProblem } from '../problems/log.ts';
import { unmeasured } from '../problems/problem.ts';
import type { Loader } from '../runtime/loader.ts';

/** Says that a host is not the one that dascov knows, and so is left alone. No gate passes on that. */
export function leaveAlone({ settings }: Loader, host: string, coverageFlags?: string): void {
  const text =
    `this version of ${host} is not one that dascov recognises, so the code that it loads is not measured. ` +
    `Upgrade dascov${coverageFlags ? `, or run it with \`${coverageFlags}\` and then \`dascov report coverage/lcov.info\`` : ''}`;
  logProblem(settings.folder, unmeasured(text));
}

/** Says that a runner's thresholds and lists of files may have been dropped. No gate passes on that either. */
export function missSettings({ settings }: Loader, runner: string): void {
  const text = `the coverage settings of this version of ${runner} cannot be read, so its thresholds do not apply. Upgrade dascov`;
  logProblem(settings.folder, { kind: 'settings', text });
}
