import { listSome } from '../../basics/messages.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { type Problem, unmeasured } from '../../problems/problem.ts';
import type { RunSettings } from '../../runtime/run-settings.ts';
import type { Counted } from './edited-files.ts';

/** Names the files that were compiled for a runtime from which no count came back. */
export function nameOtherRuntimes(
  { scope }: RunSettings,
  forms: readonly Counted[],
  selects: (file: string) => boolean,
  problems: Problem[],
): void {
  for (const runtime of new Set(forms.flatMap(({ record }) => record.runsIn ?? []))) {
    const own = forms.filter(({ record }) => record.runsIn === runtime);
    const files = new Set(
      own.flatMap(({ record: { file } }) => (selects(file) ? relativeToRoot(scope.root, file) : [])),
    );
    if (files.size === 0 || own.some(({ counts }) => counts)) continue;
    problems.push(
      unmeasured(
        `${runtime} runs code outside Node.js, where dascov cannot measure it: ${listSome([...files].sort())}. ` +
          'Write a coverage file with its own tools, and give that to `dascov report`',
      ),
    );
  }
}
