/**
 * What every integration declares. Most tools have no public way in, so dascov adds a line to one of the tool's own
 * files as that loads, which hands a class or function of the tool to `Anchor.attach`:
 *
 *     async function resolveConfig(inlineConfig, command) { … }        // Vite's own
 *     ;runtime.hook("Vite")({ get: () => resolveConfig, set(value) { resolveConfig = value }, … });
 *
 * An integration never decides whether to complain. It throws where the tool is not as it expects, and
 * `problems/duties.ts` names every tool that loaded and whose duties were not done.
 */
import type { Duty } from '../../problems/duties.ts';
import type { Loader } from '../loader.ts';
import type { RunSettings } from '../run-settings.ts';

/** Some files of a package. */
export interface PackageFiles {
  /** The names under which the package is published. */
  packages: string[];
  /** Matches a path inside the package, with `/`. */
  files: RegExp;
}

/** A place in a tool's source where dascov attaches to it. */
export interface Anchor extends PackageFiles {
  /** What is lost without it. A repair that only some versions need has none. */
  duty?: Duty;
  /** The file has a declaration that starts as one of these does, whatever its spaces and comments. */
  declares?: string[];
  /** The expression whose value `attach` is given, at the end of that file. */
  hands: string;
  /** Whether what `attach` returns is assigned to that expression. */
  replaces?: boolean;
  isNeeded?(settings: RunSettings, version: string): boolean;
  attach(loader: Loader, value: unknown, version: string): unknown;
}

export interface Integration {
  name: string;
  /** The versions that dascov's tests run, in words. */
  tried: string;
  anchors: Anchor[];
  /** Files that load only where tests run. The process that loads one, or its parent, must then call `noteDone`. */
  witness?: PackageFiles & { duty: Duty };
  /** What a user can do where the tool cannot be hooked, other than upgrade dascov. */
  otherWay?: string;
  /** Matches the scripts in whose processes the tool compiles all TypeScript, by their path below `node_modules/`. */
  compilesIn?: RegExp;
  /** For a part of Node.js itself, which has no file: it is called as each thread starts. */
  start?(loader: Loader): void;
  /** Takes the calls of code that dascov itself has put into the tool, such as a setup file. */
  onCall?(loader: Loader, value: unknown): unknown;
}

export type Method<Self = unknown> = (this: Self, ...values: unknown[]) => unknown;

/** Throws unless `owner` has all these methods. `ownerName` is for the message. */
export function requireMethods(owner: unknown, ownerName: string, ...names: string[]): void {
  const missing = names.find((name) => typeof (owner as Record<string, unknown> | undefined)?.[name] !== 'function');
  if (missing) throw new Error(`${ownerName} has no function ${missing}`);
}

export function prototypeOf<Instance>(Class: unknown): Instance {
  return (Class as { prototype: Instance } | undefined)?.prototype as Instance;
}

/** A module's exports with one replaced. Its own are often getters that cannot be redefined. */
export function withExport<Exports extends object>(exports: Exports, name: keyof Exports, value: unknown): Exports {
  const descriptors = { ...Object.getOwnPropertyDescriptors(exports), [name]: { value, enumerable: true } };
  return Object.defineProperties({}, descriptors) as Exports;
}

export function isOlderThan(version: string, major: number, minor = 0): boolean {
  const [itsMajor, itsMinor] = version.split('.').map(Number);
  return itsMajor < major || (itsMajor === major && itsMinor < minor);
}

export const onlyPerTest = ({ perTest }: RunSettings): boolean => !!perTest;
