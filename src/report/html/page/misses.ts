/** What a file's source view marks, beyond its missed lines. */

import { plural } from '../../../basics/messages.ts';
import { armsByLine } from '../../../coverage/branches.ts';
import { countOfLine } from '../../../coverage/lines.ts';
import { type BranchDetail, compareSpans, type FileCoverage, type Span } from '../../../coverage/model.ts';

type Stretch = [...Span];
type Note = [line: number, text: string];

/** The stretches that never ran, in order and apart. */
export function missedStretches({ detail }: FileCoverage): Stretch[] {
  if (!detail) return [];
  const spans: Span[] = [];
  for (const { span, count } of detail.statements) if (count === 0) spans.push(span);
  for (const { kind, arms } of detail.branches) {
    // The arms of these hold statements, which say enough.
    if (kind === 'if' || kind === 'switch') continue;
    for (const { span, count } of arms) if (span && count === 0) spans.push(span);
  }
  const joined: Stretch[] = [];
  for (const span of spans.sort(compareSpans)) {
    const last = joined.at(-1);
    if (!last || (span[0] - last[2] || span[1] - last[3]) > 0) joined.push([...span]);
    else if ((span[2] - last[2] || span[3] - last[3]) > 0) [last[2], last[3]] = [span[2], span[3]];
  }
  return joined;
}

const ARM_NOTES: Record<string, string> = { switch: 'case never taken', 'default-arg': 'default never used' };

function noteOnArm({ kind, span }: BranchDetail, arm: Span | null): Note {
  if (kind !== 'if') return [(arm ?? span)[0], ARM_NOTES[kind] ?? 'branch never taken'];
  return [span[0], arm && compareSpans(arm, span) === 0 ? 'never true' : 'never false'];
}

/** What else was missed on a line that ran. */
export function notesOf(file: FileCoverage): Note[] {
  const notes: Note[] = [];
  for (const { line, count } of file.functions ?? []) if (count === 0 && line > 0) notes.push([line, 'never called']);
  if (file.detail) {
    for (const branch of file.detail.branches) {
      // A branch that was never reached lies in code that is marked already.
      if (branch.arms.length > 1 && branch.arms.every(({ count }) => count === 0) && branch.kind !== 'switch') continue;
      for (const { span, count } of branch.arms) if (count === 0) notes.push(noteOnArm(branch, span));
    }
  } else {
    for (const [line, arms] of armsByLine(file.branches)) {
      const taken = arms.filter((arm) => arm.taken > 0).length;
      if (line > 0 && taken < arms.length) notes.push([line, `${taken} of ${plural(arms.length, 'branch')} taken`]);
    }
  }
  return notes.filter(([line]) => countOfLine(file.lines, line) !== 0);
}
