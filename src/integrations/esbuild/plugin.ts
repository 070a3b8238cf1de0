/**
 * esbuild has no chain of transforms: the first plugin that loads a file has it. So that none loses a file to dascov,
 * it loads only what the others leave, and gives counters to what those after it return.
 */
import { readFileSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import type { OnLoadArgs, OnLoadResult, Plugin, PluginBuild } from 'esbuild';
import type { Build } from '../../plugin/build.ts';
import { ownMap } from '../../transform/portable-maps.ts';

const CODE_LOADER = /^(?:[jt]sx?|default)$/;
const TAKEN = 'an earlier plugin loaded it. Put dascov first among the plugins';

export function forEsbuild(build: Build): { name: string; setup(bundler: unknown): void } {
  const plugin = { name: 'dascov', setup: (bundler: unknown) => setUp(build, plugin, bundler as PluginBuild) };
  return plugin;
}

function setUp(build: Build, self: Plugin, bundler: PluginBuild): void {
  const options = bundler.initialOptions;
  const { outdir, outfile, absWorkingDir = '.', plugins = [] } = options;
  const seen = new Set<string>();

  const withCounters = ({ path, suffix }: OnLoadArgs, loaded: OnLoadResult): OnLoadResult | undefined => {
    seen.add(path);
    const [id, code] = [path + suffix, Buffer.from(loaded.contents ?? '').toString()];
    if (!CODE_LOADER.test(loaded.loader ?? 'js')) return undefined;
    const measured = build.modules.first(id, code) ?? build.modules.last(id, code, () => ownMap(path, code));
    if (!measured) return undefined;
    // A map of the code's own still fits its lines.
    const map = options.sourcemap && !ownMap(path, code) && measured.map();
    const comment = map ? `\n//# sourceMappingURL=data:application/json;base64,${base64(map)}` : '';
    return { ...loaded, contents: measured.code + comment };
  };
  const loadTheRest = ({ onLoad }: PluginBuild): void =>
    onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, (args) => {
      seen.add(args.path);
      if (args.with?.type || !build.modules.fileOf(args.path + args.suffix)) return undefined;
      const isCode = CODE_LOADER.test(options.loader?.[extname(args.path)] ?? 'js');
      return isCode ? withCounters(args, { contents: readFileSync(args.path), loader: 'default' }) : undefined;
    });

  const later = plugins.includes(self) ? plugins.slice(plugins.indexOf(self) + 1) : [];
  for (const other of later) {
    const { setup } = other;
    other.setup = async (its) => {
      other.setup = setup;
      const onLoad: PluginBuild['onLoad'] = (filter, load) =>
        its.onLoad(filter, async (args) => {
          const loaded = await load(args);
          return (loaded?.contents !== undefined && withCounters(args, loaded)) || loaded;
        });
      await setup({ ...its, onLoad });
      if (other === later.at(-1)) loadTheRest(its);
    };
  }
  if (later.length === 0) loadTheRest(bundler);

  // Only the list of inputs shows what an earlier plugin took.
  if (plugins[0] !== self) options.metafile = true;
  bundler.onEnd(({ errors, metafile }) => {
    if (errors.length > 0) return;
    for (const input of Object.keys(metafile?.inputs ?? {})) {
      const file = build.modules.fileOf(resolve(absWorkingDir, input));
      if (file && !seen.has(file)) build.store.lose(file, TAKEN);
    }
    const folder = options.write === false ? undefined : (outdir ?? (outfile && dirname(outfile)));
    build.store.save(folder && resolve(absWorkingDir, folder));
  });
}

function base64(map: object): string {
  return Buffer.from(JSON.stringify(map)).toString('base64');
}
