import { h } from './dom.ts';

const SPARE_ROWS = 20;

/** A scrolling list of rows of one height, of which only those in view exist. */
export class VirtualRows {
  readonly content: HTMLElement;
  private readonly scroller: HTMLElement;
  private readonly rowHeight: number;
  private readonly render: (index: number) => HTMLElement;
  private readonly live = new Map<number, HTMLElement>();
  private count = 0;

  constructor(scroller: HTMLElement, rowHeight: number, render: (index: number) => HTMLElement) {
    this.scroller = scroller;
    this.rowHeight = rowHeight;
    this.render = render;
    this.content = h('div.rows', { style: `--row:${rowHeight}px` });
    scroller.append(this.content);
    scroller.addEventListener('scroll', () => this.update(), { passive: true });
    new ResizeObserver(() => this.update()).observe(scroller);
  }

  reset(count: number): void {
    this.count = count;
    this.live.clear();
    this.content.replaceChildren();
    this.content.style.height = `${count * this.rowHeight}px`;
    this.update();
  }

  row(index: number): HTMLElement | undefined {
    return this.live.get(index);
  }

  /** Scrolls a row to a third of the way down, unless it is well in view. */
  reveal(index: number): void {
    const { scrollTop, clientHeight } = this.scroller;
    const top = index * this.rowHeight;
    if (top < scrollTop || top > scrollTop + clientHeight - 4 * this.rowHeight)
      this.scroller.scrollTop = top - clientHeight / 3;
    this.update();
  }

  /** Rows that stay in view are kept, in order, so that focus and selected text survive scrolling. */
  private update(): void {
    const { scrollTop, clientHeight } = this.scroller;
    const first = Math.max(Math.floor(scrollTop / this.rowHeight) - SPARE_ROWS, 0);
    const end = Math.min(Math.ceil((scrollTop + clientHeight) / this.rowHeight) + SPARE_ROWS, this.count);
    for (const [index, row] of this.live) {
      if (index >= first && index < end) continue;
      row.remove();
      this.live.delete(index);
    }
    for (let index = end - 1; index >= first; index--) {
      if (this.live.has(index)) continue;
      const row = this.render(index);
      row.style.top = `${index * this.rowHeight}px`;
      this.content.insertBefore(row, this.live.get(index + 1) ?? null);
      this.live.set(index, row);
    }
  }
}
