// The differences that are meant to stay. docs/runners.md names each of them.
// `explains` gets one file's counts from each side: `{ lines, functions, branches }`, or undefined for no such file.
// Only one that has `without` can explain an exit code. That takes the cause out of a project, and the codes must agree.
import { isDeepStrictEqual } from 'node:util';

function withTexts(project, change) {
  const files = Object.entries(project.files).map(([path, text]) => [path, change(text, path)]);
  return { ...project, files: Object.fromEntries(files.filter(([, text]) => text !== undefined)) };
}

const isData = (path) => path.endsWith('.json') && !path.endsWith('package.json');

export const EXPLANATIONS = {
  // Vitest counts compiled code, and an `else` that is not written has no place in the source map to lead back to.
  'an ignored `if` without `else`': {
    explains: ({ runner, project, path, own, measured }) =>
      runner === 'vitest' &&
      project.files[path]?.includes('istanbul ignore if') &&
      measured?.branches.length === 1 &&
      isDeepStrictEqual(own, { ...measured, branches: [] }),
    without: (project) => withTexts(project, (text) => text.replace('istanbul ignore if', 'no hint')),
  },

  // Vite compiles JSON to a module, whose statements Vitest counts. The source has none.
  'a JSON file': {
    explains: ({ runner, path, measured }) => runner === 'vitest' && path.endsWith('.json') && !measured,
    without(project) {
      const change = (text, path) =>
        isData(path) ? undefined : text.replace(/import (\w+) from ".*\.json"/g, 'const $1 = {}');
      const history =
        project.history &&
        Object.fromEntries(Object.entries(project.history).map(([when, all]) => [when, all.filter((a) => !isData(a))]));
      return { ...withTexts(project, change), history };
    },
  },

  // Jest prints an error and goes on without the file. dascov needs no transformer to read it.
  'a listed file that Jest cannot compile': {
    explains: ({ path, own, ownOutput }) =>
      !own && ownOutput.split('\n').some((line) => line.startsWith('Failed to collect') && line.endsWith(`/${path}`)),
  },

  // The report has all that the runner's process runs, such as a server that a global setup starts. Its thresholds do not.
  'a source that a global setup runs': {
    explains: ({ project, path, own, measured }) =>
      project.runInGlobalSetup.includes(path) && !!measured && (!own || own.lines.length === measured.lines.length),
  },
};
