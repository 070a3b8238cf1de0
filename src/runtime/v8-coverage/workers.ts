/** A worker that is terminated runs no more JavaScript, and still has its coverage written. Its parent restores that. */
import type { Worker } from 'node:worker_threads';
import { appendBytes, existsSync } from '../../basics/disk.ts';
import type { RunSettings } from '../run-settings.ts';
import { orReport } from './wrap.ts';

/** How long a worker that was told to stop may take to write its coverage. */
const STOP_MILLISECONDS = 5000;

/** A thread tells the one that started it how far it has come, by an empty file. */
type State = 'started' | 'ended';

export class Workers {
  private readonly running = new Map<number, Worker>();
  private readonly settings: RunSettings;
  private readonly ownId: number;
  private readonly restoreThread: (id: number) => boolean;

  /** `restoreThread` returns whether it found a file to restore. */
  constructor(settings: RunSettings, ownId: number, restoreThread: (id: number) => boolean) {
    this.settings = settings;
    this.ownId = ownId;
    this.restoreThread = restoreThread;
    orReport(settings, () => this.announce('started'));
  }

  add(worker: Worker): void {
    const id = worker.threadId;
    this.running.set(id, worker);
    worker.prependOnceListener('exit', () => {
      if (this.running.delete(id)) orReport(this.settings, () => this.restore(id));
    });
  }

  /** Call it as this thread ends. Node.js would stop the workers too, but only after the last JavaScript has run. */
  end(): void {
    for (const worker of this.running.values()) worker.terminate();
    const deadline = Date.now() + STOP_MILLISECONDS;
    for (const id of this.running.keys()) {
      while (!this.restore(id)) {
        if (Date.now() > deadline) throw new Error('a worker did not stop');
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
      }
    }
    this.running.clear();
    this.announce('ended');
  }

  /** Whether nothing more is to be done for the worker. */
  private restore(id: number): boolean {
    return existsSync(this.pathOf(id, 'ended')) || !existsSync(this.pathOf(id, 'started')) || this.restoreThread(id);
  }

  private announce(state: State): void {
    // Without the folder the run is over, and this is a process that outlived it.
    if (existsSync(this.settings.folder)) appendBytes(this.pathOf(this.ownId, state), Buffer.alloc(0));
  }

  private pathOf(id: number, state: State): string {
    return `${this.settings.folder}/${process.pid}-${id}.v8-${state}`;
  }
}
