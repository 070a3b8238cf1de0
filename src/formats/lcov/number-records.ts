/** Writes the records that hold numbers alone, which are most of a tracefile. As bytes, they leave no garbage. */
import { NOT_EVALUATED, ROW_SIZE, TAKEN } from '../../coverage/branches.ts';
import type { Lines } from '../../coverage/model.ts';

const [NEWLINE, COMMA, DASH, ZERO, COLON, A, B, D, R] = Buffer.from('\n,-0:ABDR');
/** The text of a number has at most 24 characters. */
const LONGEST_RECORD = 128;

const bytes = Buffer.allocUnsafe(2 ** 16);

/** Writes a number and the byte after it. Returns where they end. */
function put(start: number, value: number, after: number): number {
  let rest = value | 0;
  let end = start + 1;
  if (rest !== value || rest < 0) end = start + bytes.write(String(value), start, 'latin1');
  else {
    for (let power = 10; power <= rest; power *= 10) end++;
    for (let at = end - 1; at > start; at--) {
      const digit = rest % 10;
      bytes[at] = ZERO + digit;
      rest = (rest - digit) / 10;
    }
    bytes[start] = ZERO + rest;
  }
  bytes[end] = after;
  return end + 1;
}

function putDa(at: number): number {
  bytes[at] = D;
  bytes[at + 1] = A;
  bytes[at + 2] = COLON;
  return at + 3;
}

function putArm(start: number, rows: Float64Array, row: number): number {
  bytes[start] = B;
  bytes[start + 1] = R;
  let at = putDa(start + 2);
  for (let field = 0; field < TAKEN; field++) at = put(at, rows[row + field], COMMA);
  const taken = rows[row + TAKEN];
  if (taken !== NOT_EVALUATED) return put(at, taken, NEWLINE);
  bytes[at] = DASH;
  bytes[at + 1] = NEWLINE;
  return at + 2;
}

/** `putRecord` writes the record of that index at a place, and returns where it ends. */
function textOf(records: number, putRecord: (at: number, index: number) => number): string {
  let text = '';
  for (let index = 0; index < records; ) {
    let at = 0;
    while (index < records && at < bytes.length - LONGEST_RECORD) at = putRecord(at, index++);
    text += bytes.toString('latin1', 0, at);
  }
  return text;
}

export function lineRecords({ numbers, counts }: Lines): string {
  return textOf(numbers.length, (at, i) => put(put(putDa(at), numbers[i], COMMA), counts[i], NEWLINE));
}

export function branchRecords(rows: Float64Array): string {
  return textOf(rows.length / ROW_SIZE, (at, i) => putArm(at, rows, i * ROW_SIZE));
}
