/** What the reader of a format is given, and what it gives. */
import { InputError } from '../basics/messages.ts';
import type { PackedFile } from '../coverage/packed/file.ts';
import { isLoss, type Problem } from '../problems/problem.ts';
import type { RunListener } from '../saved/file.ts';
import type { Peeked } from './bytes.ts';
import { EmptyInputError, NAMES_NO_FILE } from './identify.ts';
import type { Log } from './log.ts';
import type { Origin } from './origin.ts';

export type SectionListener = (file: PackedFile, origin: Origin) => void;
export interface Reader {
  /** The chunk is not kept, so its memory may be used again. */
  push(chunk: Buffer): void | Promise<void>;
  /** `cutShort` says why the bytes ended early, where that is known. Throws if there was no section. */
  end(cutShort: string | undefined): Problem[];
}

export type OpenReader = (name: string, onSection: SectionListener, input: Peeked, savedRuns?: RunListener) => Reader;

/** Ends a tracefile. One that gave no section is refused, as damaged or else as empty. */
export function conclude(log: Log, sections: number): Problem[] {
  const problems = log.problems();
  if (sections > 0) return problems;
  const loss = problems.find(isLoss);
  throw loss ? new InputError(loss.text) : new EmptyInputError(`${log.name} ${NAMES_NO_FILE}`);
}

const FREE_ITEMS = 1_000_000;

/** A few bytes can claim a billion branches, or a block of a billion lines. This keeps the work in step with the input. */
export class Allowance {
  private left = FREE_ITEMS;
  private readonly log: Log;

  constructor(log: Log) {
    this.log = log;
  }

  earn(bytes: number): void {
    this.left += bytes;
  }

  spend(items: number, noun: string): void {
    this.left -= items;
    if (this.left < 0)
      throw this.log.refusal(`the ${noun} are over the limit of a million, plus one for each byte read`);
  }
}
