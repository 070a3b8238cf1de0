interface Insertion {
  at: number;
  text: string;
  /** Orders insertions at one offset. */
  order: number;
}

/** Text to insert into a source. Add what is outside before what is inside, and the nesting comes out right. */
export class Insertions {
  private readonly all: Insertion[] = [];

  /** Text that belongs to what starts at the offset. */
  open(at: number, text: string): Insertion {
    const insertion = { at, text, order: this.all.length + 1 };
    this.all.push(insertion);
    return insertion;
  }

  /** Text that belongs to what ends at the offset. */
  close(at: number, text: string): void {
    this.all.push({ at, text, order: -this.all.length - 1 });
  }

  apply(source: string): { code: string; insertions: readonly Insertion[] } {
    const insertions = this.all.sort((a, b) => a.at - b.at || a.order - b.order);
    const parts: string[] = [];
    let copied = 0;
    for (const { at, text } of insertions) {
      parts.push(source.slice(copied, at), text);
      copied = at;
    }
    parts.push(source.slice(copied));
    return { code: parts.join(''), insertions };
  }
}
