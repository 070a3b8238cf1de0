import { InputError } from '../basics/messages.ts';
import { damaged, type Problem, warning } from '../problems/problem.ts';

const MAX_DAMAGE_SHOWN = 10;

/** What a reader has to say of one tracefile, each remark at the line that it has reached. */
export class Log {
  readonly name: string;
  private readonly lineNow: () => number;
  private readonly quirks = new Map<string, { place: string; count: number }>();
  private readonly damage: string[] = [];
  private damagedLines = 0;

  constructor(name: string, lineNow: () => number) {
    this.name = name;
    this.lineNow = lineNow;
  }

  /** Something odd that loses no data. Each kind gets one warning. */
  readonly quirk = (quirk: string): void => {
    const seen = this.quirks.get(quirk) ?? { place: this.place(), count: 0 };
    seen.count++;
    this.quirks.set(quirk, seen);
  };

  /** Data is lost, so that no gate may pass. */
  damaged(problem: string): void {
    if (this.damagedLines++ < MAX_DAMAGE_SHOWN) this.damage.push(`${this.place()}: ${problem}`);
  }

  refusal(problem: string): InputError {
    return new InputError(`${this.place()}: ${problem}`);
  }

  problems(): Problem[] {
    const unlisted = this.damagedLines - this.damage.length;
    return [
      ...[...this.quirks].map(([quirk, { place, count }]) => warning(`${place}: ${quirk} (${count} in all)`)),
      ...this.damage.map(damaged),
      ...(unlisted ? [damaged(`${this.name}: ${unlisted} more damaged lines`)] : []),
    ];
  }

  private place(): string {
    return `${this.name}:${this.lineNow()}`;
  }
}

export function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}
