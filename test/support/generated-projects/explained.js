// The differences that are meant to stay. docs/runners.md names each of them.
// `explains` gets one file's counts from each side: `{ lines, functions, branches }`, or undefined for no such file.
// Only one that has `without` can explain an exit code. That takes the cause out of a project, and the codes must agree.
import { isDeepStrictEqual } from 'node:util';

function withTexts(project, change) {
  const files = Object.entries(project.files).map(([path, text]) => [path, change(text, path)]);
  return { ...project, files: Object.fromEntries(files) };
}

function withoutFiles({ files, history, ...rest }, isGone) {
  const kept = (paths) => paths.filter((path) => !isGone(path));
  return {
    files: Object.fromEntries(kept(Object.keys(files)).map((path) => [path, files[path]])),
    history: history && { committed: kept(history.committed), uncommitted: kept(history.uncommitted) },
    ...rest,
  };
}

/** Vitest's istanbul provider crashes on a listed file that is no code. dascov leaves such a file out. */
export const CRASH = {
  name: 'a listed Markdown file, on which Vitest crashes',
  isIn: (output) => /Unhandled Error[\s\S]*\.md\?cache=/.test(output),
  without: (project) => withoutFiles(project, (path) => path.endsWith('.md')),
};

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
      const unimported = withTexts(project, (text) => text.replace(/import (\w+) from ".*\.json"/g, 'const $1 = {}'));
      return withoutFiles(unimported, isData);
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

  // The same holds for a source whose compiled copy a test imports, where the runner's settings leave that copy out.
  'a source of compiled code that is left out': {
    explains: ({ path, own, measured }) =>
      path.endsWith('/built.js') &&
      own?.lines.length === measured?.lines.length &&
      own.lines.every((line) => line.endsWith(':0')),
  },
};
