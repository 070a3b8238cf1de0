import type { Measure } from '../../../coverage/model.ts';
import type { FileEntry, Ratio } from '../data.ts';
import { hrefOf } from './route.ts';

export const MEASURE_NAMES: Measure[] = ['lines', 'branches', 'conditions', 'functions', 'statements'];

/** A folder or a file, with the figures of all below it. */
export interface Entry extends Partial<Record<Measure, Ratio>> {
  name: string;
  /** A folder's ends in a slash, and the top folder's is empty. */
  path: string;
  parent?: Entry;
  /** Absent for a file. */
  children?: Entry[];
}

export function hrefOfEntry({ path, children }: Entry): string {
  return hrefOf({ view: children ? 'folder' : 'file', path });
}

export function missedLines({ lines = [0, 0] }: { lines?: Ratio }): number {
  return lines[1] - lines[0];
}

/** Every entry by its path. A folder that holds only another folder is joined with it. */
export function buildTree(project: string, files: FileEntry[]): Map<string, Entry> {
  const top: Entry = { name: project, path: '', children: [] };
  const entries = new Map([['', top]]);
  for (const file of files) {
    let entry = top;
    const along = [top];
    for (const name of file.path.match(/[^/]*\/|[^/]+$/g) ?? []) {
      const path = entry.path + name;
      const child = entries.get(path) ?? { name, path, parent: entry, children: name.endsWith('/') ? [] : undefined };
      if (!entries.has(path) && !file.unloaded) entry.children?.push(child);
      entries.set(path, child);
      along.push(child);
      entry = child;
    }
    for (const counted of file.unloaded ? [entry] : along) add(counted, file);
  }
  for (const entry of entries.values()) {
    const { parent, children } = entry;
    if (!parent?.children || children?.length !== 1 || !children[0].children) continue;
    Object.assign(children[0], { name: entry.name + children[0].name, parent });
    parent.children[parent.children.indexOf(entry)] = children[0];
  }
  return entries;
}

function add(entry: Entry, file: FileEntry): void {
  for (const measure of MEASURE_NAMES) {
    const [ratio, [hit, found] = [0, 0]] = [file[measure], entry[measure]];
    if (ratio) entry[measure] = [hit + ratio[0], found + ratio[1]];
  }
}
