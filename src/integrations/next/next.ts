/** Next.js gets dascov's loader wherever it loads its configuration, to serve or, with `--builds`, to build. */

import { logProblem } from '../../problems/log.ts';
import { warning } from '../../problems/problem.ts';
import type { Anchor, Integration } from '../../runtime/tools/contract.ts';
import { buildPlugins } from '../build-plugins.ts';

type LoadConfig = (phase: string, folder: string, options?: { rawConfig?: boolean }) => Promise<object>;

/** `NEXT_ADAPTER_PATH` would be a public way in, but it has one slot, which hosting services fill, and needs 16.2. */
const configuration: Anchor = {
  duty: 'instrument',
  packages: ['next'],
  files: /^dist\/server\/config\.js$/,
  declares: ['function loadConfig(phase, dir'],
  hands: 'loadConfig',
  replaces: true,
  attach:
    (loader, loadConfig, version): LoadConfig =>
    async (phase, folder, options) => {
      const config = await (loadConfig as LoadConfig)(phase, folder, options);
      const isServer = phase === 'phase-development-server';
      if (options?.rawConfig || !(isServer || (phase === 'phase-production-build' && loader.settings.builds)))
        return config;
      const doubt = `dascov knows ${next.tried}, not ${version}, so check that no file of the app is missing from the report`;
      if (!/^1[56]\./.test(version)) logProblem(loader.settings.folder, warning(doubt));
      // Next.js keeps this object, and gives it out again.
      return Object.assign(config, buildPlugins(loader, isServer ? 'serve' : 'build').next(config, folder));
    },
};

interface Issues {
  issues: { filePath?: string }[];
}

/** With any loader, Turbopack 15 lints its own runner of loaders as if it were middleware, and then fails every page. */
const lintIssues: Anchor = {
  packages: ['next'],
  files: /^dist\/server\/dev\/turbopack-utils\.js$/,
  declares: ['function processTopLevelIssues(currentTopLevelIssues, result'],
  hands: 'processTopLevelIssues',
  replaces: true,
  attach: (_, original) => (known: unknown, result: Issues) => {
    const isOfRunner = (issue: Issues['issues'][number]): boolean =>
      !!issue.filePath?.startsWith('[turbopack-node]/') && JSON.stringify(issue).includes('TP1006');
    const issues = result.issues.filter((issue) => !isOfRunner(issue));
    return (original as (...values: unknown[]) => unknown)(known, { ...result, issues });
  },
};

export const next: Integration = {
  name: 'Next.js',
  tried: 'Next.js 15 and 16',
  otherWay: 'wrap its configuration in dascov.next() from dascov/plugin, and pass --allow-unmeasured',
  anchors: [configuration, lintIssues],
};
