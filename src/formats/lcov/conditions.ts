import { mergeConditions, tallyOfConditions } from '../../coverage/conditions.ts';
import type { Condition, FileCoverage, Tally } from '../../coverage/model.ts';

/** Below `UNREACHABLE`, so that any record for the outcome takes its place in a merge. */
const NO_RECORD = -2;

/** The `MCDC`, `MCF` and `MCH` records of a section. An outcome whose record is missing still counts. */
export class ConditionRecords {
  private records: Condition[] = [];
  private stated: Partial<Tally> | undefined;

  add(condition: Omit<Condition, 'counts'>, sense: boolean, count: number): void {
    this.records.push({ ...condition, counts: sense ? [count, NO_RECORD] : [NO_RECORD, count] });
  }

  state(part: keyof Tally, value: number): void {
    this.stated = { ...this.stated, [part]: value };
  }

  /** Ends the section and makes ready for the next. */
  moveTo(file: FileCoverage): void {
    const { records, stated } = this;
    this.stated = undefined;
    if (records.length === 0 && stated?.found === undefined) return;
    this.records = [];
    const orMissed = (count: number): number => (count === NO_RECORD ? 0 : count);
    file.conditions = mergeConditions(records).map((condition) => ({
      ...condition,
      counts: [orMissed(condition.counts[0]), orMissed(condition.counts[1])],
    }));
    const counted = tallyOfConditions(file.conditions);
    const unlisted = 2 * conditionsWithoutRecords(file.conditions);
    const { found: statedFound = 0, hit = 0 } = stated ?? {};
    // A total that counts every record, unreachable or repeated ones too, tells of no others.
    const found = Math.max(counted.found + unlisted, statedFound === records.length ? 0 : statedFound);
    if (found > counted.found) file.stated = { ...file.stated, conditions: { hit: Math.min(hit, found), found } };
  }
}

/** Each record gives the size of its group. */
function conditionsWithoutRecords(conditions: readonly Condition[]): number {
  const lacking = new Map<string, number>();
  for (const { line, size } of conditions) {
    const group = `${line} ${size}`;
    lacking.set(group, Math.max((lacking.get(group) ?? size) - 1, 0));
  }
  return [...lacking.values()].reduce((sum, count) => sum + count, 0);
}
