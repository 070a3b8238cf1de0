/** Bytes that the hooks thread sees change, unless a flag has turned shared memory off. */
export function sharedBytes(count: number): Uint8Array {
  return new Uint8Array(
    typeof SharedArrayBuffer === 'function' ? new SharedArrayBuffer(count) : new ArrayBuffer(count),
  );
}
