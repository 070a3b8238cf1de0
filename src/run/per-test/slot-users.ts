/** The stretches that hit one file's counters, and from them the users of each slot. */
import { type Users, union } from '../../coverage/recording.ts';
import type { Hits } from '../../runtime/tests/log.ts';
import type { Thread } from './threads.ts';

export interface HitStretch {
  thread: Thread;
  stretch: number;
  hits: Hits;
  /** Its owners, and the test files that share what it loads, once they are decided. */
  users: Users;
  sharing: readonly number[];
}

export class SlotUsers {
  /** Every stretch that loaded the file or ran any of it. */
  readonly visits: HitStretch[] = [];
  /** Where the file is in the hits of each. */
  private readonly places: number[] = [];

  add(visit: HitStretch, place: number): void {
    this.visits.push(visit);
    this.places.push(place);
  }

  /** Returns nothing if the thread's log does not have the file. */
  slotsOf(thread: Thread): Set<number> | undefined {
    let slots: Set<number> | undefined;
    for (let i = 0; i < this.visits.length; i++) {
      if (this.visits[i].thread !== thread) continue;
      slots ??= new Set();
      const { hits } = this.visits[i];
      for (let at = this.places[i] + 2, end = at + hits[at - 1]; at < end; at++) slots.add(hits[at]);
    }
    return slots;
  }

  /** A slot that nobody hit has no entry. Slots that were always hit together share theirs. */
  bySlot(): (Users | undefined)[] {
    const lists: (Users[] | undefined)[] = [];
    for (let i = 0; i < this.visits.length; i++) {
      const { hits, users } = this.visits[i];
      for (let at = this.places[i] + 2, end = at + hits[at - 1]; at < end; at++) {
        const list = lists[hits[at]];
        if (list) list.push(users);
        else lists[hits[at]] = [users];
      }
    }
    const latest = new Map<number, { list: Users[]; users: Users }>();
    return lists.map((list) => {
      if (!list) return undefined;
      const other = latest.get(list.length);
      if (other?.list.every((users, i) => users === list[i])) return other.users;
      const users = joined(list);
      latest.set(list.length, { list, users });
      return users;
    });
  }
}

export function joined(all: Users[]): Users {
  if (all.length === 1) return all[0];
  return { tests: union(all.map(({ tests }) => tests)), files: union(all.map(({ files }) => files)) };
}
