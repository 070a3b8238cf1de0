/** A host is reached through a line that is added to one of its own files, as Node.js loads that. */
import { RUNTIME } from '../../instrument/counters.ts';
import type { Loader } from '../loader.ts';

export interface Host {
  /** The files in which dascov may attach to it, by their path after the last `node_modules/`. */
  file: RegExp;
  /** The line to add to such a file, if any. `attach` is the text of a function that leads to `Host.attach`. */
  line(source: string, attach: string): string | undefined;
  attach(loader: Loader, value: unknown): unknown;
  /** The scripts of processes in which the host compiles all TypeScript, so that Node.js is given none. */
  compilesIn?: RegExp;
}

/** A part of Node.js itself has no such file, and starts with each thread. */
export type BuiltInHost = (loader: Loader) => void;

let hosts: [name: string, host: Host][] = [];

let builtIns: BuiltInHost[] = [];

export function useHosts(table: Record<string, Host>, others: BuiltInHost[]): void {
  hosts = Object.entries(table);
  builtIns = others;
}

export function startHosts(loader: Loader): void {
  for (const start of builtIns) start(loader);
}

function packagePath(file: string): string {
  const at = file.lastIndexOf('node_modules');
  return at < 0 ? '' : file.slice(at + 'node_modules/'.length).replaceAll('\\', '/');
}

export function isHostFile(file: string): boolean {
  const path = packagePath(file);
  return path !== '' && hosts.some(([, host]) => host.file.test(path));
}

export function isCompilingHost(script: string): boolean {
  const path = packagePath(script);
  return hosts.some(([, host]) => host.compilesIn?.test(path));
}

export function withAttachLines(file: string, source: string): string {
  if (!isHostFile(file)) return source;
  const path = packagePath(file);
  const lines = hosts.flatMap(([name, host]) => {
    const attach = `${RUNTIME}.host("${name}")`;
    return (host.file.test(path) && !source.includes(attach) && host.line(source, attach)) || [];
  });
  return lines.length > 0 ? `${source}\n;${lines.join(';')};` : source;
}

export function hostAttacher(loader: Loader): (name: string) => (value: unknown) => unknown {
  return (name) => (value) => hosts.find(([known]) => known === name)?.[1].attach(loader, value);
}
