import { hasFixedShape, isScript } from '../dialects.ts';
import { type ConflictListener, mergeFiles } from '../merge.ts';
import type { Coverage, FileCoverage } from '../model.ts';
import type { PackedFile } from './file.ts';

/** More shapes than this are not the work of a few tools, and memory must not grow with them. */
const MOST_DIALECTS = 8;

/** Adds up files in place, each dialect of a file apart. It owns the files that it is given. */
export class Sums {
  private readonly first = new Map<string, PackedFile>();
  private readonly further = new Map<string, PackedFile[]>();
  private readonly onConflict: ConflictListener;

  constructor(onConflict: ConflictListener) {
    this.onConflict = onConflict;
  }

  /** Returns the file that now holds the counts. */
  add(file: PackedFile): PackedFile {
    const { path } = file;
    const first = this.first.get(path);
    const alike = first?.hasShapeOf(file);
    const sum = first && (alike || !isScript(path) ? first : this.sumFor(file));
    if (sum) sum.absorb(file, this.onConflict, alike);
    else if (first) this.further.set(path, [...(this.further.get(path) ?? []), file]);
    else this.first.set(path, file);
    return sum ?? file;
  }

  paths(): Iterable<string> {
    return this.first.keys();
  }

  forEach(visit: (dialects: PackedFile[], path: string) => void): void {
    this.first.forEach((first, path) => {
      visit(this.further.has(path) ? this.dialects(path) : [first], path);
    });
  }

  dialects(path: string): PackedFile[] {
    const first = this.first.get(path);
    return first ? [first, ...(this.further.get(path) ?? [])] : [];
  }

  /** Joins the dialects. Nothing may be added afterwards. */
  finish(): Coverage {
    const coverage: Coverage = this.first;
    for (const path of this.further.keys()) {
      const dialects: FileCoverage[] = this.dialects(path);
      coverage.set(
        path,
        dialects.reduce((a, b) => mergeFiles(a, b, this.onConflict)),
      );
    }
    return coverage;
  }

  private sumFor(file: PackedFile): PackedFile | undefined {
    const sums = this.dialects(file.path);
    if (sums.length === MOST_DIALECTS) return sums.find((sum) => sum.hasShapeOf(file)) ?? sums.at(-1);
    return hasFixedShape(file) ? sums.find((sum) => sum.hasShapeOf(file)) : sums.find((sum) => !hasFixedShape(sum));
  }
}
