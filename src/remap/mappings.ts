/** The mappings of one original, in the order of the generated code. A large file has a million. */
export class Mappings {
  length = 0;
  private numbers = new Int32Array(64);

  /** Lines count from 1. */
  add(line: number, column: number, generatedLine: number, generatedColumn: number): void {
    const at = this.length++ * 4;
    if (at === this.numbers.length) {
      const larger = new Int32Array(at * 2);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    const { numbers } = this;
    numbers[at] = line;
    numbers[at + 1] = column;
    numbers[at + 2] = generatedLine;
    numbers[at + 3] = generatedColumn;
  }

  /** `reach` is the number of generated columns up to the next mapping of the line. */
  each(
    visit: (line: number, column: number, generatedLine: number, generatedColumn: number, reach: number) => void,
  ): void {
    const { numbers } = this;
    for (let at = 0, end = this.length * 4; at < end; at += 4) {
      const reach = at + 4 < end && numbers[at + 6] === numbers[at + 2] ? numbers[at + 7] - numbers[at + 3] : Infinity;
      visit(numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3], reach);
    }
  }

  where(keeps: (line: number, column: number) => boolean): Mappings {
    const kept = new Mappings();
    this.each((line, column, generatedLine, generatedColumn) => {
      if (keeps(line, column)) kept.add(line, column, generatedLine, generatedColumn);
    });
    return kept;
  }
}
