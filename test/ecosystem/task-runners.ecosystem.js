// A task that is cached or fresh still runs in a measured run, and nothing that it built there is cached.
import { rmSync } from 'node:fs';
import { expect } from 'vitest';
import { installInto } from '../support/install.js';
import { linuxTest, project, toolsFolder } from '../support/project.js';
import { complaints } from '../support/runners.js';

const VITE = `${toolsFolder}/vite/dist/node/index.js`;
const MONOREPO = {
  'package.json': '{"name":"all","packageManager":"npm@10.8.2","workspaces":["packages/*"]}',
  'package-lock.json': '{"lockfileVersion":3,"packages":{}}',
  '.gitignore': 'node_modules\n.turbo\n.nx\n.wireit\n.moon/cache\ndist\nout.lcov\nruns.txt\n',
  'turbo.json': '{"tasks":{"build":{"outputs":["dist/**"]}}}',
  'nx.json': '{"targetDefaults":{"build":{"cache":true,"outputs":["{projectRoot}/dist"]}}}',
  'lage.config.js': `module.exports = { pipeline: { build: { outputs: ['dist/**'] } } };`,
  '.moon/workspace.yml': `projects: ['packages/*']\ntelemetry: false\nvcs: { defaultBranch: main }\n`,
  'packages/a/moon.yml': `tasks:\n  build: { command: node build.js, inputs: [build.js], outputs: [dist] }\n`,
  'packages/a/package.json': JSON.stringify({
    name: 'a',
    version: '1.0.0',
    scripts: { build: 'node build.js', wired: 'wireit' },
    wireit: { wired: { command: 'node build.js', files: ['build.js'], output: ['dist'] } },
  }),
  'packages/a/main.mjs': 'console.log(Date.now());',
  'packages/a/build.js': `require('node:fs').appendFileSync('../../runs.txt', '.');
import(${JSON.stringify(VITE)}).then(({ build }) =>
  build({ logLevel: 'silent', build: { ssr: 'main.mjs', rollupOptions: { output: { entryFileNames: 'main.mjs' } } } }));`,
};
const QUIET = {
  NX_DAEMON: 'false',
  NX_NO_CLOUD: 'true',
  TURBO_TELEMETRY_DISABLED: '1',
  TURBO_NO_UPDATE_NOTIFIER: '1',
  MOON_TOOLCHAIN_FORCE_GLOBALS: 'true',
  PROTO_OFFLINE: '1',
  // wireit and lage keep no local cache in CI.
  CI: undefined,
};
const NATIVE_TURBO = `node_modules/@turbo/linux-${process.arch === 'x64' ? '64' : process.arch}/bin/turbo`;

function monorepoWith(tool) {
  const box = project(MONOREPO);
  installInto(box.dir, tool);
  box.git('init', '--initial-branch=main');
  box.git('add', '.');
  box.git('commit', '-m', 'Start');
  const env = { ...QUIET, PATH: `${box.path('node_modules/.bin')}:${process.env.PATH}` };
  const output = () => (box.read('packages/a/dist/main.mjs').includes('$d') ? 'instrumented' : 'plain');
  return {
    box,
    env,
    plainly(line) {
      const { status, stdout, stderr } = box.exec('sh', ['-c', line], { env });
      expect(status, stdout + stderr).toBe(0);
      return output();
    },
    measured(line) {
      const result = box.measure(['sh', '-c', line], { env, flags: ['--builds'] });
      expect([result.status, complaints(result)], result.stdout + result.stderr).toEqual([
        0,
        [expect.stringContaining('counters in packages/a/dist/')],
      ]);
      expect(result.files['packages/a/build.js'].lines[1]).toBe(1);
      return output();
    },
  };
}

linuxTest.each([
  ['turbo@2', 'turbo run build', ''],
  ['turbo@2', 'turbo run build', ' --force'],
  ['turbo@2', 'turbo run build', ' --cache=local:rw'],
  ['turbo@2', 'turbo run build', ' --no-cache'],
  ['turbo@2', `${NATIVE_TURBO} run build`, ' --force'],
  ['turbo@2.0', 'turbo run build', ''],
  ['nx@21', 'nx run-many -t build', ''],
  ['wireit@0.15', 'npm run wired --workspaces', ''],
  ['lage@2', 'lage build', ''],
  ['@moonrepo/cli@2', 'moon run a:build', ''],
])('under %s, `%s%s` runs a cached task, and leaves the cache as it was', (tool, line, flags) => {
  const { box, plainly, measured } = monorepoWith(tool);
  expect([plainly(line), plainly(line), box.read('runs.txt')]).toEqual(['plain', 'plain', '.']);
  expect([measured(line + flags), plainly(line)]).toEqual(['instrumented', 'plain']);
  rmSync(box.path('packages/a/dist'), { recursive: true });
  expect(plainly(line)).toBe('plain');
});

linuxTest.each(['TURBO_FORCE', 'TURBO_REMOTE_CACHE_READ_ONLY'])("the user's %s changes nothing", (name) => {
  const { env, measured, plainly } = monorepoWith('turbo@2');
  env[name] = 'true';
  expect(measured(`${NATIVE_TURBO} run build`)).toBe('instrumented');
  env[name] = undefined;
  expect(plainly('turbo run build')).toBe('plain');
});

linuxTest('moon with --force caches an instrumented build, and the warning says how to replace it', () => {
  const { box, env, plainly } = monorepoWith('@moonrepo/cli@2');
  const { stderr } = box.dascov('run --builds -- moon run a:build --force', { env });
  const [, advice] = /moon may restore the instrumented build of a:build.*without dascov: (.*)/.exec(stderr);
  expect([plainly(advice), plainly('moon run a:build')]).toEqual(['plain', 'plain']);
});

linuxTest('a flag that makes a native Turborepo replay a task is named', () => {
  const { box, env } = monorepoWith('turbo@2');
  const { status, stderr } = box.dascov(`run --lines 1 -- ${NATIVE_TURBO} run build --cache=local:rw`, { env });
  expect([status, stderr]).toEqual([2, expect.stringContaining('with --cache=local:rw, Turborepo may replay it')]);
});
