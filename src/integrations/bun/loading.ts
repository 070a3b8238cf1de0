/** dascov's plugin for Bun. The first plugin to answer for a file wins, so this one asks the project's own. */

import { extname } from 'node:path';
import { readBytes, readdirSync } from '../../basics/disk.ts';
import { isComponentPath, isSourcePath } from '../../basics/paths.ts';
import { literalPattern } from '../../basics/patterns.ts';
import { isInstrumented } from '../../instrument/counters.ts';
import { followMapLink } from '../../instrument/maps/map-links.ts';
import type { Loader } from '../../runtime/loader.ts';
import { hookedPackages, mayHoldAnchor, withHookLines } from '../../runtime/tools/hooking.ts';
import { isSelected, isWanted, measure, outputRequest, sourceRequest, transformForTool } from '../measuring.ts';
import { canBunParse, chosenLoaders, isCodeLoader } from './bunfig.ts';
import { AS_IT_IS, withBunRewrites } from './rewrites.ts';
import { type Builder, bun, type Loaded, type OnLoad, type Plugin } from './shapes.ts';

/** Before this, a hook has to answer for every file that it matches, and its answer loses CommonJS's exports. */
export const HAS_SOUND_HOOKS = bun.semver.satisfies(bun.version, '>=1.5.0');

const NEEDS = { reprinted: true };
const SCRIPT = '\\.(?:[cm]?[jt]s|[jt]sx)';
const QUERY = `(?:\\?(?!raw$|.*${AS_IT_IS}).*)?$`;
/** A package whose preload may register a plugin. */
const PLUGIN_PACKAGE = new RegExp(`node_modules[\\\\/](?:@[^\\\\/]+[\\\\/])?[^\\\\/]*bun-[^?]*${SCRIPT}$`);

function isSurelyModule(text: string): boolean {
  return (
    /^\s*(?:import\s+[\w${*"']|export\s)/m.test(text) && !/\bmodule\.exports\b|\bexports\.|^\s*export\s*=/m.test(text)
  );
}

function modulesBelow(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      if (entry.isDirectory()) return /^(?:\.|node_modules$)/.test(entry.name) ? [] : modulesBelow(path);
      return isSourcePath(path) && isSurelyModule(String(readBytes(path))) ? [path] : [];
    });
  } catch {
    return [];
  }
}

function textOf({ contents }: Loaded): string | undefined {
  return typeof contents === 'object' ? new TextDecoder().decode(contents as ArrayBuffer) : contents;
}

function then<T>(value: T | Promise<T>, next: (value: T) => ReturnType<OnLoad>): ReturnType<OnLoad> {
  return value && typeof value === 'object' && 'then' in value ? value.then(next) : next(value as T);
}

export class BunLoading {
  /** The files that have passed through. */
  readonly seen = new Set<string>();
  /** Hears of each of them first. */
  onLoad?: (file: string) => void;
  private readonly loader: Loader;
  private readonly onEntry: (path: string) => void;
  private readonly loaders = chosenLoaders();
  private theirs: { filter: RegExp; load: OnLoad }[] = [];

  /** Where the program calls `plugin`, it calls what this makes of it. */
  wrapPluginCall(called: unknown): unknown {
    return called === bun.plugin ? (plugin: Plugin) => bun.plugin(this.watched(plugin)) : called;
  }

  constructor(loader: Loader, onEntry: (path: string) => void) {
    this.loader = loader;
    this.onEntry = onEntry;
  }

  start(): void {
    const { root } = this.loader.settings.scope;
    const tools = hookedPackages().map((name) => literalPattern(name).replace(/\\?\//, '[\\\\/]'));
    const others = [...this.loaders].flatMap(([extension, loader]) =>
      isCodeLoader(loader) ? literalPattern(extension) : [],
    );
    const files = HAS_SOUND_HOOKS
      ? [
          `^(?:${literalPattern(root)})?(?!.*node_modules)[^?]*(?:${[SCRIPT, ...others].join('|')})${QUERY}`,
          PLUGIN_PACKAGE.source,
          `node_modules[\\\\/](?:${tools.join('|')})[\\\\/][^?]*\\.[cm]?js$`,
        ]
      : [`^(?:${modulesBelow(root).map(literalPattern).join('|')})${QUERY}`];
    const filter = new RegExp(files.join('|'));
    const register = (): unknown =>
      bun.plugin({
        name: 'dascov',
        setup: (builder) => builder.onLoad({ filter }, (request) => this.load(request, 0)),
      });
    register();
    const { clearAll } = bun.plugin;
    bun.plugin.clearAll = () => {
      clearAll();
      this.theirs = [];
      register();
    };
  }

  private load(request: { path: string }, from: number): ReturnType<OnLoad> {
    const [file] = request.path.split('?');
    if (from === 0) {
      this.seen.add(file);
      this.onLoad?.(file);
      if (this.loader.isEntry(request.path)) this.onEntry(file);
    }
    const at = this.theirs.findIndex(({ filter }, i) => i >= from && request.path.search(filter) >= 0);
    if (at >= 0) return then(this.theirs[at].load(request), (loaded) => loaded ?? this.load(request, at + 1));
    const isOnlySeen = file.includes('node_modules') && !mayHoldAnchor(this.loader, file) && !PLUGIN_PACKAGE.test(file);
    if (isOnlySeen && !this.loader.mayChange(file)) return undefined;
    const loader = this.loaders.get(extname(file));
    if (loader && !isCodeLoader(loader) && HAS_SOUND_HOOKS) return undefined;
    const source = readBytes(file)?.toString();
    const contents = source === undefined ? source : this.prepare(file, source);
    // What Bun reads by itself it compiles on other threads, and caches.
    return contents === source && HAS_SOUND_HOOKS ? undefined : { contents, loader };
  }

  private isToCount(file: string, code: string): boolean {
    const isOwn = this.loader.mayChange(file);
    if (isOwn && !file.includes('node_modules') && !isSelected(this.loader, file))
      this.loader.tests?.noteUnmeasured(file);
    return isOwn && !isInstrumented(code) && isWanted(this.loader, file, code);
  }

  private prepare(file: string, source: string): string {
    const request = this.isToCount(file, source) && sourceRequest(file, source);
    const made = request ? transformForTool(this.loader, request, NEEDS) : undefined;
    // What Bun cannot parse either does not run, and Bun says why.
    if (made?.failure && canBunParse(file, source, this.loaders.get(extname(file))))
      this.loader.ledger.lose(file, made.failure.why);
    const measured = made?.counters ? made : undefined;
    return withBunRewrites(file, measured?.code ?? withHookLines(this.loader, file, source));
  }

  private watched(plugin: Plugin): Plugin {
    if (typeof plugin?.setup !== 'function') return plugin;
    const setup = (builder: Builder): unknown => {
      const { onLoad } = builder;
      builder.onLoad = (constraints, callback) => {
        const isForFiles = (constraints?.namespace ?? 'file') === 'file' && typeof callback === 'function';
        if (!isForFiles) return onLoad.call(builder, constraints, callback);
        const load: OnLoad = (request) =>
          then(callback(request), (loaded) => loaded && this.afterPlugin(request.path.split('?')[0], loaded, plugin));
        const result = onLoad.call(builder, constraints, load);
        this.theirs.push({ filter: constraints.filter, load });
        return result;
      };
      return plugin.setup(builder);
    };
    return Object.create(plugin, { setup: { value: setup } });
  }

  /** Counters go into a plugin's output, and are traced back. */
  private afterPlugin(file: string, loaded: Loaded, { name }: Plugin): Loaded {
    const code = /^(?:[jt]sx?)?$/.test(loaded.loader ?? '') ? textOf(loaded) : undefined;
    const source = (isSourcePath(file) || isComponentPath(file)) && readBytes(file)?.toString();
    if (code === undefined || !source) return loaded;
    if (code === source) return { ...loaded, contents: this.prepare(file, source) };
    if (!this.isToCount(file, code)) return { ...loaded, contents: withBunRewrites(file, code) };
    const inline = followMapLink(file, code, () => undefined);
    const map = inline && !source.includes(inline.url) ? inline.json : undefined;
    const language = loaded.loader ?? file.replace(/.*\.[cm]?/, '');
    const compiler = { name: `the plugin ${name}`, leavesTypes: language.startsWith('ts') };
    const measured = measure(this.loader, outputRequest(file, code, map, compiler), NEEDS);
    return { ...loaded, contents: withBunRewrites(file, measured?.code ?? code) };
  }
}
