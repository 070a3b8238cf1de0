// Part of the HTML report's instrumented script. test/support/chromium.js gives the page `recordOwnHits`.
const seen = new Set();
const unsent = [];

export function hit(counter) {
  if (seen.has(counter)) return;
  seen.add(counter);
  if (unsent.push(counter) === 1) queueMicrotask(() => globalThis.recordOwnHits?.(unsent.splice(0)));
}
