import { countUpTo } from '../basics/search.ts';
import type { LineSet } from './types.ts';

/** Line numbers, added in ascending order, in memory that grows with their runs. */
export class LineRanges implements LineSet {
  size = 0;
  /** The first and the last line of each run. */
  bounds: number[] = [];

  /** 0 while it is empty. */
  get last(): number {
    return this.bounds.at(-1) ?? 0;
  }

  add(line: number): void {
    const { bounds } = this;
    if (this.size++ > 0 && bounds[bounds.length - 1] === line - 1) bounds[bounds.length - 1] = line;
    else bounds.push(line, line);
  }

  has(line: number): boolean {
    const passed = countUpTo(this.bounds, line);
    return passed % 2 === 1 || this.bounds[passed - 1] === line;
  }

  *keys(): IterableIterator<number> {
    const { bounds } = this;
    for (let at = 0; at < bounds.length; at += 2)
      for (let line = bounds[at]; line <= bounds[at + 1]; line++) yield line;
  }
}
