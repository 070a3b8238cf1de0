import { type ChildProcess, spawn } from 'node:child_process';

const RELAYED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

/**
 * Makes a signal to dascov reach the program exactly once. Ctrl-C, or a `kill` of the process group, has
 * reached it already; a `kill` of dascov alone has not. Node.js does not say which it was, so an idle `cat`
 * in the same group serves as witness: if it still answers, the signal was for dascov alone.
 *
 * Call `watch` once the program has started, and `stop` when a signal may end dascov again.
 */
export function relaySignals(program: () => ChildProcess | undefined): { watch(): void; stop(): void } {
  let witness: ChildProcess | undefined;
  let stopped = false;
  const watch = (): void => {
    if (stopped || process.platform === 'win32') return;
    witness = spawn('/bin/cat', [], { stdio: ['pipe', 'pipe', 'ignore'], env: {} });
    witness.on('error', () => {
      witness = undefined;
    });
    witness.stdin?.on('error', () => {});
  };

  const relay = (signal: NodeJS.Signals): void => {
    const asked = witness;
    if (!asked) {
      // A console on Windows sends Ctrl-C to every process on it.
      if (process.platform !== 'win32') program()?.kill(signal);
      return;
    }
    let settled = false;
    const settle = (survived: boolean): void => {
      if (settled) return;
      settled = true;
      asked.off('exit', onExit);
      if (survived || asked.signalCode !== signal) program()?.kill(signal);
      if (!survived && witness === asked) watch();
    };
    const onExit = (): void => settle(false);
    if (asked.signalCode || asked.exitCode !== null) onExit();
    else {
      asked.once('exit', onExit);
      asked.stdout?.once('data', () => settle(true));
      asked.stdin?.write('?');
    }
  };

  for (const signal of RELAYED) process.on(signal, relay);
  return {
    watch,
    stop() {
      stopped = true;
      for (const signal of RELAYED) process.off(signal, relay);
      witness?.kill('SIGKILL');
    },
  };
}
