/** How a project's TypeScript files are linked, read from their text without running or type-checking them. */
import { isBuiltin } from 'node:module';
import { readBytes } from '../../basics/disk.ts';
import { withoutByteOrderMark } from '../../instrument/instrument.ts';
import { ParseError } from '../../instrument/layout/layout.ts';
import { type Link, type ModuleLinks, moduleLinks } from '../../instrument/typescript/module-links.ts';
import { cached } from '../cache/cache.ts';
import { withOriginalBuiltIns } from '../original-built-ins.ts';
import { needsTranspiling } from './project.ts';
import { realFile, resolveLikeRequire, resolveLikeTypeScript } from './resolution.ts';

export class Graph {
  private readonly cache: string;
  private readonly known = new Map<string, { source: string; links?: ModuleLinks }>();
  private readonly targets = new WeakMap<Link, string | undefined>();

  constructor(cache: string) {
    this.cache = cache;
  }

  /** Nothing for a file that is not the project's TypeScript, or does not parse. `text` replaces what was read before. */
  linksOf(file: string, text?: string): ModuleLinks | undefined {
    if (!needsTranspiling(file)) return undefined;
    const known = this.known.get(file);
    if (known && (text === undefined || text === known.source)) return known.links;
    const source = text ?? withoutByteOrderMark(readBytes(file)?.toString() ?? '');
    let links: ModuleLinks | undefined;
    try {
      const make = (): [string] => [JSON.stringify(withOriginalBuiltIns(() => moduleLinks(source, file)))];
      links = JSON.parse(cached(this.cache, `links of ${file}`, [source], make)[0]);
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
    }
    this.known.set(file, { source, links });
    return links;
  }

  target(link: Link, importer: string): string | undefined {
    if (isBuiltin(link.specifier)) return undefined;
    if (!this.targets.has(link)) {
      const path = link.specifier.replace(/\?.*/, '');
      this.targets.set(link, realFile(resolveLikeTypeScript(path, importer) ?? resolveLikeRequire(path, importer)));
    }
    return this.targets.get(link);
  }

  /** The file, and all that it leads to through the project's TypeScript by the links that `follows` accepts. */
  reach(start: string, follows: (link: Link) => boolean): Set<string> {
    const files = new Set([start]);
    for (const file of files) {
      for (const link of this.linksOf(file)?.links ?? []) {
        const target = follows(link) && this.target(link, file);
        if (target) files.add(target);
      }
    }
    return files;
  }

  /** Whether a name that is imported from the project's TypeScript is known to be a type and nothing else. */
  isType(link: Link, importer: string, name: string): boolean {
    return name !== '*' && this.meaning(this.target(link, importer), name, new Set()) === 'type';
  }

  private meaning(file: string | undefined, name: string, seen: Set<string>): 'type' | 'value' | undefined {
    const module = file && !seen.has(`${name} ${file}`) && this.linksOf(file);
    if (!module) return undefined;
    seen.add(`${name} ${file}`);
    if (module.values.includes(name)) return 'value';
    let isType = module.types.includes(name);
    for (const link of module.links) {
      const named = link.names.find(({ exportedAs }) => exportedAs === name);
      if (named) return this.meaning(this.target(link, file), named.name, seen) ?? 'value';
      const passesTypes = link.how === 'type' && /^export\s+type\s*\*\s*from/.test(link.statement ?? '');
      if (!passesTypes && !link.names.some(({ exportedAs }) => exportedAs === '*')) continue;
      const meaning = this.meaning(this.target(link, file), name, seen);
      if (meaning === 'value' && !passesTypes) return meaning;
      isType ||= !!meaning;
    }
    return isType ? 'type' : undefined;
  }
}
