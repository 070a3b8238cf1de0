/** Decides whose work each stretch of each thread is. Where that is in doubt, more test files may depend on it. */

import { existsSync } from 'node:fs';
import { readBytes } from '../../basics/disk.ts';
import { generatedFolders } from '../../basics/generated.ts';
import { isSourcePath, relativeToRoot } from '../../basics/paths.ts';
import { realPath, spelled } from '../../basics/spelling.ts';
import { type Recording, type Test, type TestFile, type Users, union } from '../../coverage/recording.ts';
import { isInProject, type Scope } from '../../coverage/selection.ts';
import { hasRootHook, mayHoldTests } from '../../coverage/test-files.ts';
import type { Thread } from './threads.ts';

export class Owners {
  private readonly scope: Scope;
  private readonly testFiles: TestFile[] = [];
  private readonly tests: Test[] = [];
  private readonly fileNumbers = new Map<string, number>();
  private readonly testNumbers = new Map<string, number>();
  /** The test files of each thread that runs tests for the user, and not for another test. */
  private readonly filesOf = new Map<Thread, readonly number[]>();
  private readonly known = new Map<object, Users>();
  private readonly helpers = new Set<string>();
  private byProcess = false;

  constructor(threads: Thread[], scope: Scope) {
    this.scope = scope;
    const tops = threads.filter(({ origin }) => !origin);
    for (const thread of tops) this.findTests(thread);
    // With nothing that looks like a test, each script of the project is one.
    if (this.testFiles.length === 0) for (const thread of tops) this.takeScripts(thread);
    const isGenerated = generatedFolders(scope.root);
    for (const file of threads.flatMap(({ unmeasured }) => [...unmeasured]))
      if (!isGenerated(file)) this.helpers.add(this.pathOf(file));
  }

  summary(): Omit<Recording, 'sources' | 'loaders' | 'builds'> {
    const { testFiles, tests, byProcess } = this;
    const helpers = [...this.helpers].filter((path) => !this.fileNumbers.has(path));
    return { testFiles, tests, byProcess, helpers: [...helpers, ...this.withSharedHooks()] };
  }

  /** The test files that are helpers too, as their hooks run for other files. */
  private withSharedHooks(): Set<string> {
    const shared = [...this.filesOf].filter(
      ([{ stretches }, files]) => files.length > 1 && !stretches.some(({ scope }) => scope),
    );
    const files = shared.flatMap(([thread]) => [...thread.files.keys()]);
    return new Set(files.filter((file) => hasRootHook(String(readBytes(file)))).map((file) => this.pathOf(file)));
  }

  of(thread: Thread, number: number): Users {
    const stretch = thread.stretches[number];
    const users = this.known.get(stretch) ?? this.decide(thread, stretch);
    this.known.set(stretch, users);
    return users;
  }

  /** The test files that share the modules which a stretch loads. */
  sharing(thread: Thread, number: number): readonly number[] {
    const files = this.filesOf.get(thread);
    return files && !thread.stretches[number].scope
      ? union([files, this.of(thread, number).files])
      : this.of(thread, number).files;
  }

  private decide(thread: Thread, stretch: Thread['stretches'][number]): Users {
    const own = this.filesOf.get(thread);
    if (!own) return this.inherited(thread);
    if (stretch.tests.length === 0) {
      const files = stretch.scope ? [this.fileNumber(stretch.scope)] : own;
      // A process that only looks like a test may be a server that the others use.
      return {
        tests: this.outside(files),
        files: thread.files.size > 0 || !this.hasRunner() ? files : this.allFiles(),
      };
    }
    const tests = stretch.tests.map((each) =>
      this.testNumber(this.fileNumber(thread.tests[each].file), thread.tests[each].name),
    );
    for (const test of tests) this.tests[test].overlaps ||= tests.length > 1;
    const files = stretch.loading ? own : union(tests.map((test) => [this.tests[test].file]));
    return { tests: union(tests.map((test) => [test])), files };
  }

  /** A thread without tests of its own works for what started it, or else for all the tests of the run. */
  private inherited(thread: Thread): Users {
    for (let { origin } = thread; origin; origin = origin.thread.origin) {
      if (!this.filesOf.has(origin.thread)) continue;
      const { tests, files } = this.of(origin.thread, origin.stretch);
      const later = origin.thread.stretches[origin.stretch].outlivedInto.map((file) => [this.fileNumber(file)]);
      return { tests, files: union([files, ...later]) };
    }
    const everyone = this.known.get(this) ?? { tests: this.outside(this.allFiles()), files: this.allFiles() };
    this.known.set(this, everyone);
    return everyone;
  }

  private findTests(thread: Thread): void {
    if (thread.files.size > 0) {
      this.own(thread, thread.files);
      return;
    }
    const before = this.filesOf.size;
    const hasRunnerBelow = (each: Thread): boolean => each.files.size > 0 || each.children.some(hasRunnerBelow);
    // The hooks thread loads a process's ES modules for it.
    const loaded = [thread, ...thread.children.filter(({ script }) => !script)].flatMap(({ unmeasured }) => unmeasured);
    const isTest = (file: string): boolean => mayHoldTests(this.pathOf(file), () => String(readBytes(file)));
    const found = hasRunnerBelow(thread) || !thread.script ? [] : loaded.filter(isTest);
    if (found.length > 0) this.ownAsProcess(thread, found);
    if (this.filesOf.size === before) for (const child of thread.children) this.findTests(child);
  }

  private takeScripts(thread: Thread): void {
    const { script } = thread;
    const file = script && [script, `${script}.js`].find((path) => isSourcePath(path) && existsSync(path));
    if (file && isInProject(this.scope, realPath(file))) this.ownAsProcess(thread, [realPath(file)]);
    else for (const child of thread.children) this.takeScripts(child);
  }

  private ownAsProcess(thread: Thread, files: string[]): void {
    this.byProcess = true;
    this.own(thread, new Map(files.map((file) => [file, thread.ended])));
  }

  private own(thread: Thread, files: Map<string, boolean>): void {
    const numbers = [...files].map(([file, whole]) => {
      const number = this.fileNumber(file);
      this.testFiles[number].whole &&= whole;
      return [number];
    });
    this.filesOf.set(thread, union(numbers));
  }

  private hasRunner(): boolean {
    return [...this.filesOf.keys()].some(({ files }) => files.size > 0);
  }

  private allFiles(): number[] {
    return this.testFiles.map((_, number) => number);
  }

  private outside(files: readonly number[]): readonly number[] {
    return union(files.map((file) => [this.testNumber(file, '')]));
  }

  private pathOf(file: string): string {
    return relativeToRoot(this.scope.root, spelled(file));
  }

  private fileNumber(file: string): number {
    const path = this.pathOf(file);
    const number = this.fileNumbers.get(path) ?? this.testFiles.push({ path, whole: true }) - 1;
    this.fileNumbers.set(path, number);
    return number;
  }

  private testNumber(file: number, name: string): number {
    const key = `${file} ${name}`;
    const number = this.testNumbers.get(key) ?? this.tests.push({ file, name, overlaps: false }) - 1;
    this.testNumbers.set(key, number);
    return number;
  }
}
