// Part of every instrumented bundle, so it must run on any Node.js and on Bun, and change nothing that a test sees.

/**
 * Gives the function that marks a counter as hit. Only a counter's first hit in the whole test run is written, and at
 * once, so no exit listener is needed. Where the file cannot be used, as under `--permission`, the code stays missed.
 */
export function recorder(file, counters) {
  const hits = new Uint8Array(counters);
  // Deno would ask for permission to open the file.
  if (typeof Deno !== 'undefined' || !process.getBuiltinModule) return () => {};
  // Taken now, before the program under test can replace them.
  const { openSync, readSync, writeSync, closeSync } = process.getBuiltinModule('node:fs');

  function transfer(readOrWrite, start, length) {
    try {
      const descriptor = openSync(file, 'r+');
      try {
        readOrWrite(descriptor, hits, start, length, start);
      } finally {
        closeSync(descriptor);
      }
    } catch {}
  }

  transfer(readSync, 0, counters);
  return (counter) => {
    if (hits[counter]) return;
    hits[counter] = 1;
    transfer(writeSync, counter, 1);
  };
}
