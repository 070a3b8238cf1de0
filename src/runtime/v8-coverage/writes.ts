/** Restores a thread's files in NODE_V8_COVERAGE at each of the moments when Node.js writes one. */
import { resolve } from 'node:path';
import type { Worker } from 'node:worker_threads';
import type { RunSettings } from '../run-settings.ts';
import { type CoverageFile, coverageFilesIn, moveToEnd, restoreFile } from './files.ts';
import { Workers } from './workers.ts';
import { orReport, wrap } from './wrap.ts';

const { getBuiltinModule, pid } = process;

export function restoreFilesWhenWritten(settings: RunSettings): void {
  const v8 = getBuiltinModule('node:v8');
  const { takeCoverage } = v8;
  const { threadId } = getBuiltinModule('node:worker_threads');
  const started = Date.now();
  // Node.js keeps the folder that it started with, but for node:test, which names a new one.
  const first = resolve(process.env.NODE_V8_COVERAGE ?? '.');
  const folders = (): string[] => [...new Set([first, resolve(process.env.NODE_V8_COVERAGE ?? first)])];
  const filesOf = (thread: number): CoverageFile[] =>
    folders()
      .flatMap(coverageFilesIn)
      .filter((file) => file.pid === pid && file.threadId === thread && file.time >= started);
  const restoreThread = (thread: number): CoverageFile[] =>
    filesOf(thread).filter((file) => restoreFile(file, settings));

  const workers = new Workers(settings, threadId, (id) => restoreThread(id).length > 0);

  let isOver = false;
  const takeLast = (): void => {
    if (isOver) return;
    takeCoverage();
    for (const file of restoreThread(threadId)) moveToEnd(file);
  };
  const atExit = (): void =>
    orReport(settings, () => {
      takeLast();
      isOver = true;
      workers.end();
    });

  wrap(process, 'emit', (emit, [event, value]) => {
    if (event === 'worker') workers.add(value as Worker);
    const result = emit();
    // A task runs after every listener, and after whatever has wrapped `emit` since.
    if (event === 'exit' && Reflect.get(process, '_exiting')) Promise.resolve().then(atExit);
    return result;
  });
  wrap(process, 'reallyExit', (exit) => {
    atExit();
    return exit();
  });
  wrap(process, '_fatalException', (handle) => {
    let isHandled: unknown;
    try {
      isHandled = handle();
      return isHandled;
    } finally {
      if (!isHandled) atExit();
    }
  });
  wrap(process, '_kill', (kill, [target, signal]) => {
    if (endsThisProcess(Number(target), Number(signal))) orReport(settings, takeLast);
    return kill();
  });
  wrap(process, 'execve', (replace) => {
    orReport(settings, takeLast);
    return replace();
  });
  wrap(v8, 'takeCoverage', (take) => {
    take();
    orReport(settings, () => restoreThread(threadId));
  });
  wrap(v8, 'stopCoverage', (stop) => {
    isOver = true;
    return stop();
  });

  // node:test takes the coverage of its own process by an inner function, and lists the folder straight away.
  const listed = new WeakSet<object>();
  wrap(getBuiltinModule('node:fs').Dir.prototype, 'readSync', (read, _, self) => {
    const dir = self as { path: string };
    if (!listed.has(dir) && dir.path === process.env.NODE_V8_COVERAGE && /node-coverage-\w+$/.test(dir.path)) {
      listed.add(dir);
      isOver = true;
      orReport(settings, () => {
        for (const file of coverageFilesIn(dir.path)) restoreFile(file, settings);
      });
    }
    return read();
  });
}

/** Node.js writes the coverage before it sends its own process a signal that nothing listens for. */
function endsThisProcess(target: number, signal: number): boolean {
  if (signal <= 0 || ![0, -1, pid, -pid].includes(target)) return false;
  const { signals } = getBuiltinModule('node:os').constants;
  return Object.entries(signals).every(([name, number]) => number !== signal || process.listenerCount(name) === 0);
}
