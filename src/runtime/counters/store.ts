import { basename, join } from 'node:path';
import { appendBytes, closeSync, existsSync, openSync, uniqueName, unlinkSync, writeWhole } from '../../basics/disk.ts';
import { appendLine } from '../../basics/json-lines.ts';
import { shownCommand } from '../../basics/shown-command.ts';
import { logProblem } from '../../problems/log.ts';
import type { ProblemKind } from '../../problems/problem.ts';
import { withOriginalBuiltIns } from '../original-built-ins.ts';
import type { RunSettings } from '../run-settings.ts';
import { Chunk, emptyChunk } from './counter-file.ts';
import { loadMapper, type Mapper } from './mapping.ts';
import {
  AT_EXIT_ENDING,
  COUNTERS_ENDING,
  PAGE_PREFIX,
  PENDING_ENDING,
  THREADS_NAME,
  type ThreadFile,
} from './run-folder.ts';
import { runnerIdOf } from './runner-answers.ts';

/** One thread's counters: in a mapped file where that works, else in memory and written at exit. */
export class CounterStore {
  private readonly folder: string;
  /** The path of its files, less their endings. */
  readonly stem: string;
  /** The test runner for which code that loads from now on counts. See `ownerOf`. */
  owner = '';
  private readonly byName = new Map<string, Float64Array>();
  private readonly unmapped: Chunk[] = [];
  private mapping: boolean;
  private mapper: Mapper | string | undefined;
  private current: Chunk | undefined;
  private mappedChunks = 0;
  private mappedBytes = 0;

  constructor({ folder, mapping }: RunSettings) {
    this.folder = folder;
    this.stem = join(folder, uniqueName());
    this.mapping = mapping;
  }

  find(name: string): Float64Array | undefined {
    return this.byName.get(this.ownerFor(name) + name);
  }

  add(name: string, slots: number): Float64Array {
    const owner = this.ownerFor(name);
    let counts = this.current?.add(name, slots, owner);
    while (!counts) {
      const bytes = emptyChunk(slots, this.mappedChunks + this.unmapped.length);
      this.current = this.mappedChunk(bytes) ?? this.unmappedChunk(bytes.buffer);
      counts = this.current.add(name, slots, owner);
    }
    this.byName.set(owner + name, counts);
    return counts;
  }

  /** Writes the counts that are in memory alone. */
  flush(): void {
    if (this.unmapped.length === 0) return;
    try {
      writeWhole(this.stem + AT_EXIT_ENDING, ...this.unmapped.map(({ memory }) => new Uint8Array(memory)));
      if (existsSync(this.stem + PENDING_ENDING)) unlinkSync(this.stem + PENDING_ENDING);
    } catch (error) {
      this.complain('damaged', `cannot write the counts of process ${process.pid}`, error);
    }
  }

  /** A page is a child of the runner, whichever of its threads hears from it. */
  private ownerFor(name: string): string {
    return name.startsWith(PAGE_PREFIX) ? runnerIdOf(this.owner) : this.owner;
  }

  private mappedChunk(bytes: Uint8Array): Chunk | undefined {
    if (!this.mapping) return undefined;
    this.mapping = false;
    this.mapper ??= withOriginalBuiltIns(loadMapper);
    if (typeof this.mapper === 'string') return undefined;
    const path = this.stem + COUNTERS_ENDING;
    let descriptor: number | undefined;
    try {
      // Writing the zeros reserves their space: on a full disk, touching an unreserved page is a crash.
      if (this.mappedBytes === 0) writeWhole(path, bytes);
      else appendBytes(path, bytes);
      this.list(path, this.mappedBytes + bytes.length);
      descriptor = openSync(path, 'r+');
      const memory = this.mapper(descriptor, this.mappedBytes, bytes.length);
      if (!memory) return undefined;
      this.mapping = true;
      this.mappedChunks++;
      this.mappedBytes += bytes.length;
      return new Chunk(memory);
    } catch (error) {
      this.complain('warning', 'cannot reserve space for counters', error);
      return undefined;
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  private unmappedChunk(memory: ArrayBuffer): Chunk {
    const chunk = new Chunk(memory);
    if (this.unmapped.push(chunk) > 1) return chunk;
    try {
      const why = typeof this.mapper === 'string' ? `\0${this.mapper}` : '';
      appendBytes(this.stem + PENDING_ENDING, Buffer.from(shownCommand(['node', ...process.argv.slice(1)]) + why));
      this.list(this.stem + PENDING_ENDING, 0);
    } catch {
      // An empty file says enough, and `flush` reports a folder that cannot be written.
    }
    afterExitListeners(() => this.flush());
    return chunk;
  }

  private list(path: string, leastBytes: number): void {
    appendLine(this.folder, THREADS_NAME, [basename(path), leastBytes] satisfies ThreadFile);
  }

  private complain(kind: ProblemKind, what: string, error: unknown): void {
    logProblem(this.folder, { kind, text: `${what} in ${this.folder}: ${(error as Error).message.split(',')[0]}` });
  }
}

/** An `exit` listener would be seen by the program, could be removed, and would miss the listeners after it. */
export function afterExitListeners(action: () => void): void {
  type Method = (this: unknown, ...values: unknown[]) => unknown;
  const methods = process as unknown as Record<'emit' | 'reallyExit', Method>;
  const { emit, reallyExit } = methods;
  const replace = (name: string, value: Method): unknown =>
    Reflect.defineProperty(process, name, { value, writable: true, configurable: true });
  replace('emit', function (...values) {
    try {
      return emit.apply(this, values);
    } finally {
      if (values[0] === 'exit') action();
    }
  });
  replace('reallyExit', function (...values) {
    action();
    return reallyExit.apply(this, values);
  });
}
