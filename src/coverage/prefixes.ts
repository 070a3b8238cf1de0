const LONGEST_KEPT = 1024;

/** The starts of an array that is filled again and again. Making a view takes as long as reading ten records. */
export class Prefixes<T extends Float64Array | Uint8Array> {
  private whole: T | undefined;
  private views: (T | undefined)[] = [];

  of(whole: T, length: number): T {
    if (whole !== this.whole) this.views = [];
    this.whole = whole;
    if (length > LONGEST_KEPT) return whole.subarray(0, length) as T;
    this.views[length] ??= whole.subarray(0, length) as T;
    return this.views[length];
  }
}
