/** Angular bundles an app by itself, and gives the bundles to Vite from memory, under the names of generated files. */

import { existsSync } from '../../basics/disk.ts';
import { generatedFolderIn, mayLeadToProject } from '../../basics/generated.ts';
import { relativeToRoot } from '../../basics/paths.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import { measures } from '../../instrument/instrument.ts';
import { logProblem } from '../../problems/log.ts';
import { unmeasured } from '../../problems/problem.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { Target } from '../../transform/bundled-modules.ts';
import { withMap } from '../../transform/bundled-modules.ts';
import { fileOfModule } from '../../transform/module-ids.ts';
import { outputRequest } from '../measuring.ts';
import type { Plugin } from '../vite/shapes.ts';

export function angularPlugin(loader: Loader, target: Target): Plugin {
  const isBundle = (file: string): boolean =>
    loader.mayChange(file) &&
    !!generatedFolderIn(relativeToRoot(loader.settings.scope.root, loader.spell(file))) &&
    !existsSync(file);
  return {
    name: 'dascov:angular',
    enforce: 'post',
    transform(code, id) {
      const file = fileOfModule(id, measures(target.engine, 'templates'));
      if (!file || !isBundle(file) || isInstrumented(code)) return undefined;
      const map = JSON.stringify(this.getCombinedSourcemap());
      if (!mayLeadToProject(map)) return undefined;
      const made = target.instrument(outputRequest(file, code, map, { name: 'Angular' }));
      if (made.failure)
        logProblem(loader.settings.folder, unmeasured(`a bundle of Angular is not measured, as ${made.failure.why}`));
      const measured = withMap(made, file, code);
      return measured && { code: measured.code, map: measured.map() };
    },
  };
}
