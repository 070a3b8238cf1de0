/** Keeps what Bun starts in the run. Its `node:child_process` ends in `Bun.spawn` too. */
import type { Loader } from '../../runtime/loader.ts';
import { withoutCopy } from '../../runtime/process/bun-options.ts';
import { type Environment, measuredEnvironment } from '../../runtime/process/environment.ts';
import { RUNNER_VARIABLE, SETTINGS_VARIABLE } from '../../runtime/run-settings.ts';
import { ORIGIN_VARIABLE } from '../../runtime/tests/log.ts';
import { bun } from './shapes.ts';

interface Options {
  cmd?: unknown[];
  cwd?: unknown;
  env?: Environment;
  preload?: string | string[];
}

function replace(owner: object, name: string, traps: ProxyHandler<CallableFunction & NewableFunction>): void {
  Reflect.set(owner, name, new Proxy(Reflect.get(owner, name), traps));
}

export function followBunChildren({ settings, tests }: Loader, preload: string): void {
  const { env } = process;
  // The copy of the bunfig is for this folder alone.
  if (env.BUN_OPTIONS) env.BUN_OPTIONS = withoutCopy(env.BUN_OPTIONS);
  // Unless told, Bun gives a child the variables that it started with.
  const initial = { ...env };
  const environmentFor = (given: Environment, command: string[], folder?: unknown): Environment => ({
    ...measuredEnvironment(given, settings, { command, folder }),
    ...(tests && { [ORIGIN_VARIABLE]: tests.origin() }),
  });

  for (const name of ['spawn', 'spawnSync'] as const) {
    replace(bun, name, {
      apply(start, self, values: [Options | unknown[], Options?]) {
        const options: Options = Array.isArray(values[0]) ? { ...values[1], cmd: values[0] } : values[0];
        if (!Array.isArray(options?.cmd) || options.cmd.length === 0) return Reflect.apply(start, self, values);
        const measured = environmentFor(options.env ?? initial, options.cmd.map(String), options.cwd);
        const child: ReturnType<typeof bun.spawn> = Reflect.apply(start, self, [{ ...options, env: measured }]);
        if (tests) child.exited?.then(tests.startChild());
        return child;
      },
    });
  }

  for (const owner of [bun.$.ShellPromise.prototype, Object.getPrototypeOf(bun.$)]) {
    replace(owner, 'env', {
      apply: (set, self, [given]: [Environment?]) => Reflect.apply(set, self, [given && environmentFor(given, ['$'])]),
    });
  }

  // A worker inherits no preload.
  for (const owner of [globalThis, process.getBuiltinModule('node:worker_threads')]) {
    replace(owner, 'Worker', {
      construct(Worker, [script, options]: [unknown, Options?], target) {
        const own = typeof options?.env === 'object' && {
          env: {
            ...options.env,
            [SETTINGS_VARIABLE]: JSON.stringify(settings),
            [RUNNER_VARIABLE]: env[RUNNER_VARIABLE] ?? '',
          },
        };
        if (tests) process.getBuiltinModule('node:worker_threads').setEnvironmentData(ORIGIN_VARIABLE, tests.origin());
        return Reflect.construct(
          Worker,
          [script, { ...options, ...own, preload: [preload, options?.preload ?? []].flat() }],
          target,
        );
      },
    });
  }
}
