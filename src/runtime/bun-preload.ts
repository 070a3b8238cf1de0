/** What Bun loads first under a run. It only tells the run that the project's code ran unmeasured. */
import { isInProject } from '../coverage/selection.ts';
import { reportUnmeasured } from './process/unmeasured.ts';
import { inheritedSettings } from './run-settings.ts';

const OBSTACLE =
  'it ran in Bun, which dascov cannot measure. Use `bun test --coverage --coverage-reporter=lcov`, and then `dascov report coverage/lcov.info`';

const settings = inheritedSettings();
if (settings) {
  // A program that Bun has compiled loads this too, from a file system of its own.
  const tell = (files: string[]): boolean => {
    const ranProject = files.some((file) => isInProject(settings.scope, file) && file !== __filename);
    if (ranProject) reportUnmeasured(settings, ['bun'], OBSTACLE);
    return ranProject;
  };
  if (!tell([process.argv[1] ?? ''])) process.once('exit', () => tell(Object.keys(require.cache)));
}
