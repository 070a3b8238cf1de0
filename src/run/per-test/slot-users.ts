/** For each slot of one file's counters, the stretches that hit it. Slots that were always hit together share a list. */
import type { Thread } from './threads.ts';

export interface StretchOf {
  thread: Thread;
  stretch: number;
}

/** A list of stretches, from its last. */
export interface Chain extends StretchOf {
  before: Chain | undefined;
}

export class SlotUsers {
  readonly chains: (Chain | undefined)[] = [];
  /** Every stretch that loaded the file or ran any of it. */
  readonly visits: StretchOf[] = [];

  add(thread: Thread, stretch: number, slots: readonly number[]): void {
    this.visits.push({ thread, stretch });
    const longer = new Map<Chain | undefined, Chain>();
    for (const slot of slots) {
      const before = this.chains[slot];
      let chain = longer.get(before);
      if (!chain) {
        chain = { thread, stretch, before };
        longer.set(before, chain);
      }
      this.chains[slot] = chain;
    }
  }
}
