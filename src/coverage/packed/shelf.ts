import type { PackedFile } from './file.ts';
import { SLAB_BYTES, type Slab, slabOf } from './packing.ts';

/** Memory for files that wait, used again and again. Slabs that they left behind would be freed long after. */
export class Shelf {
  private readonly slabs: Slab[] = [];
  private current = 0;
  private at = 0;

  put(file: PackedFile): void {
    const size = file.size();
    if (size > SLAB_BYTES) return;
    if (this.at + size > SLAB_BYTES) [this.current, this.at] = [this.current + 1, 0];
    this.slabs[this.current] ??= slabOf(SLAB_BYTES);
    file.moveTo(this.slabs[this.current], this.at);
    this.at += size;
  }

  /** Each file that is still wanted must have been brought back. */
  clear(): void {
    this.current = this.at = 0;
  }
}
