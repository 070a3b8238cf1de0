/** Next.js gets dascov's loader wherever it loads its configuration, to serve or, with `--builds`, to build. */

import { logProblem } from '../../problems/log.ts';
import type { Host } from '../../runtime/hooks/host-files.ts';
import { attached } from './attached.ts';

type LoadConfig = (phase: string, folder: string, options?: { rawConfig?: boolean }) => Promise<object>;

export const next: Host = {
  file: /^next\/dist\/server\/config\.js$/,
  line(source, attach) {
    const version = 'require("../../package.json").version';
    return source.includes('\nasync function loadConfig(phase, dir')
      ? `loadConfig=${attach}([${version},loadConfig])`
      : `${attach}([${version}])`;
  },
  attach(loader, value) {
    const [version, loadConfig] = value as [string, LoadConfig?];
    const warn = (problem: string): void =>
      logProblem(loader.settings.folder, {
        kind: 'warning',
        text: `dascov knows Next.js 15 and 16, not ${version}, ${problem}`,
      });
    if (!loadConfig) return warn('and cannot instrument it. Try dascov.next() from dascov/plugin');
    const withCounters: LoadConfig = async (phase, folder, options) => {
      const config = await loadConfig(phase, folder, options);
      const isServer = phase === 'phase-development-server';
      if (options?.rawConfig || !(isServer || (phase === 'phase-production-build' && loader.settings.builds)))
        return config;
      if (!/^1[56]\./.test(version)) warn('so check that no file of the app is missing from the report');
      // Next.js keeps this object, and gives it out again.
      return Object.assign(config, attached(loader, isServer ? 'serve' : 'build').next(config, folder));
    };
    return withCounters;
  },
};

interface Issues {
  issues: { filePath?: string }[];
}

/** With any loader, Turbopack 15 lints its own runner of loaders as if it were middleware, and then fails every page. */
export const nextIssues: Host = {
  file: /^next\/dist\/server\/dev\/turbopack-utils\.js$/,
  line: (source, attach) =>
    source.includes('\nfunction processTopLevelIssues(currentTopLevelIssues, result)')
      ? `processTopLevelIssues=${attach}(processTopLevelIssues)`
      : undefined,
  attach: (_, original) => (known: unknown, result: Issues) => {
    const isOfRunner = (issue: Issues['issues'][number]): boolean =>
      !!issue.filePath?.startsWith('[turbopack-node]/') && JSON.stringify(issue).includes('TP1006');
    const issues = result.issues.filter((issue) => !isOfRunner(issue));
    return (original as (...values: unknown[]) => unknown)(known, { ...result, issues });
  },
};
