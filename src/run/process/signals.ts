import { type ChildProcess, spawn } from 'node:child_process';
import { constants } from 'node:os';
import { IS_WINDOWS } from '../../basics/windows.ts';
import type { Ending } from './start.ts';

type Signal = NodeJS.Signals;

/** All that can be caught, but for those that tell of dascov's own faults, children, profiler, reads and writes. */
const RELAYED = (
  IS_WINDOWS
    ? 'INT TERM HUP QUIT BREAK'
    : 'INT TERM HUP QUIT USR1 USR2 ALRM VTALRM ABRT TRAP SYS XCPU IO PWR STKFLT URG WINCH TSTP CONT'
)
  .split(' ')
  .map((name) => `SIG${name}` as Signal)
  .filter((signal) => signal in constants.signals);

/** The system drops a pending one of these when the other comes, so the witness may never tell of it. */
const OPPOSITES: Partial<Record<Signal, Signal>> = { SIGTSTP: 'SIGCONT', SIGCONT: 'SIGTSTP' };

/** What is known of the program, and outlasts an error. */
export interface Progress {
  ending?: Ending;
  /** Lets a signal end dascov again. */
  stopRelay?(): void;
}

interface Question {
  signal: Signal;
  cancelled: boolean;
}

/** How long a witness may take to answer after SIGCONT, before it is taken to be still stopped. */
const STOPPED_AFTER_MS = 300;

/** Node.js hears of a signal up to a turn after the witness's news of it, and an opposite one has to be known first. */
function afterOwnSignals<Values extends unknown[]>(handle: (...values: Values) => void): (...values: Values) => void {
  return (...values) => void setImmediate(() => setImmediate(handle, ...values));
}

/** Prints the number of each signal that it gets, and an empty line for each line that it reads. */
function witnessScript(): string {
  const traps = RELAYED.map((signal) => constants.signals[signal]).map((n) => `trap 'woken=1; echo ${n}' ${n}`);
  return `${traps.join('\n')}
while :; do
  woken=
  if read line; then echo; elif [ -z "$woken" ]; then exit; fi
done`;
}

/**
 * Makes a signal to dascov reach the program exactly once. Ctrl-C, or a `kill` of the process group, has
 * reached it already; a `kill` of dascov alone has not. Node.js does not say which it was, so an idle shell
 * in the same group serves as witness: if it did not get the signal, that was for dascov alone.
 *
 * Returns the function to call once the program has started.
 */
export function withSignalsRelayed(progress: Progress): (started: ChildProcess) => void {
  let program: ChildProcess | undefined;
  let witness: ChildProcess | undefined;
  let stopped = false;
  /** The signals that wait for the witness's answer, and those that it has told of. */
  const asked: Question[] = [];
  const witnessed: number[] = [];

  const settle = (question: Question | undefined): void => {
    if (!question || stopped) return;
    const { signal, cancelled } = question;
    const at = witnessed.indexOf(constants.signals[signal]);
    if (at >= 0) witnessed.splice(at, 1);
    else if (!cancelled) program?.kill(signal);
    if (signal !== 'SIGTSTP' || cancelled) return;
    // The shell that controls the job waits for dascov to stop too.
    process.off(signal, relay);
    process.kill(process.pid, signal);
    process.on(signal, relay);
  };

  const watch = (): void => {
    if (stopped || IS_WINDOWS) return;
    const started = spawn('/bin/sh', ['-c', witnessScript()], { stdio: ['pipe', 'pipe', 'ignore'], env: {} });
    witness = started;
    started.on('error', () => {});
    started.stdin?.on('error', () => {});
    const onLines = (lines: Buffer): void => {
      for (const line of String(lines).split('\n').slice(0, -1)) {
        if (line) witnessed.push(Number(line));
        else settle(asked.shift());
      }
    };
    const onClose = (_: unknown, signal: Signal | null): void => {
      witness = undefined;
      // A signal can come before its trap is set.
      if (signal && RELAYED.includes(signal)) witnessed.push(constants.signals[signal]);
      if (signal) watch();
      for (const waiting of asked.splice(0)) settle(waiting);
    };
    started.stdout?.on('data', afterOwnSignals(onLines));
    started.on('close', afterOwnSignals(onClose));
  };

  const relay = (signal: Signal): void => {
    // A console on Windows sends Ctrl-C to every process on it.
    if (IS_WINDOWS) return;
    const question = { signal, cancelled: false };
    for (const earlier of asked) earlier.cancelled ||= earlier.signal === OPPOSITES[signal];
    if (!witness) {
      settle(question);
      return;
    }
    asked.push(question);
    witness.stdin?.write('\n');
    if (signal !== 'SIGCONT') return;
    setTimeout(() => asked.includes(question) && witness?.kill('SIGKILL'), STOPPED_AFTER_MS).unref();
  };

  for (const signal of RELAYED) process.on(signal, relay);
  progress.stopRelay = () => {
    stopped = true;
    for (const signal of RELAYED) process.off(signal, relay);
    witness?.kill('SIGKILL');
    // Its end need not be waited for.
    witness?.unref();
    witness?.stdin?.destroy();
    witness?.stdout?.destroy();
  };
  return (started) => {
    program = started;
    watch();
  };
}
