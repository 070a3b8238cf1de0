/** The parts of originals that may have run, though the map and the compiled code do not show it. */
import { plural } from '../basics/messages.ts';
import type { Coverage, Span } from '../coverage/model.ts';

export type Part = 'statement' | 'function' | 'branch' | 'condition';

export class Untraced {
  private readonly files = new Map<string, { keys: Set<string>; lines: Set<number> }>();

  private readonly traced = new Set<string>();

  add(file: string, part: Part, span: Span, isTraced?: boolean): void {
    if (isTraced) this.traced.add(`${file} ${part} ${span}`);
    const { keys = new Set<string>(), lines = new Set<number>() } = this.files.get(file) ?? {};
    this.files.set(file, { keys: keys.add(`${part} ${span}`), lines: lines.add(span[0]) });
  }

  /** One for each file where such parts are still missed, now that all its forms are added up. */
  warnings(coverage: Coverage, pathOf: (file: string) => string): string[] {
    return [...this.files].flatMap(([file, { keys, lines }]) => {
      const {
        statements = [],
        functions = [],
        branches = [],
        decisions = [],
      } = coverage.get(pathOf(file))?.detail ?? {};
      const parts: [Part, { span: Span | null; count: number }[]][] = [
        ['statement', statements],
        ['function', functions.map(({ body, count }) => ({ span: body, count }))],
        [
          'branch',
          branches.flatMap(({ span, arms }) => arms.map((arm) => (arm.span ? arm : { count: arm.count, span }))),
        ],
        [
          'condition',
          decisions.flatMap(({ conditions }) =>
            conditions.map(({ span, counts }) => ({ span, count: counts[0] + counts[1] })),
          ),
        ],
      ];
      const numbers = parts.flatMap(([part, items]) => {
        const { length } = items.filter(
          ({ span, count }) =>
            count === 0 &&
            span &&
            lines.has(span[0]) &&
            keys.has(`${part} ${span}`) &&
            !this.traced.has(`${file} ${part} ${span}`),
        );
        return length > 0 ? plural(length, part) : [];
      });
      if (numbers.length === 0) return [];
      return `${pathOf(file)}: counted as missed, as the compiled code does not show whether they ran: ${numbers.join(', ')}`;
    });
  }
}
