/** The code that runs in each file's place, from which a position in a stack trace is traced to the text as written. */
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readBytes, writeWhole } from '../../basics/disk.ts';
import { asWritten, isReversible } from '../../instrument/counters.ts';
import { Positions } from '../../instrument/syntax/positions.ts';
import { isHooksThread } from '../hooks/node-version.ts';

interface RanCode {
  code: string;
  lineStarts?: number[];
  /** By offset in the code. A minified line is too long to go through for every stack trace. */
  columns?: Map<number, number>;
}

const files = new Map<string, RanCode | undefined>();

/** The hooks thread prepares code that runs in another thread, and hands it over in the run's folder. */
function handoverPath(folder: string, file: string): string {
  const hash = process.getBuiltinModule('node:crypto').createHash('sha256').update(file).digest('hex');
  return `${folder}${sep}${process.pid}-${hash}.code`;
}

/** Holds the very string that V8 does, so it takes no more memory. */
export function keepCode(folder: string, file: string, code: string, counters: string): void {
  if (!isReversible(counters)) return;
  files.set(file, { code });
  if (!isHooksThread()) return;
  try {
    writeWhole(handoverPath(folder, file), Buffer.from(code));
  } catch {
    // The file's columns then stay as V8 gives them.
  }
}

function ranCode(folder: string, name: string): RanCode | undefined {
  const file = name.startsWith('file:') ? fileURLToPath(name) : name;
  if (!files.has(file)) {
    const bytes = readBytes(handoverPath(folder, file));
    files.set(file, bytes && { code: bytes.toString() });
  }
  return files.get(file);
}

export function codeThatRan(folder: string, file: string): string | undefined {
  return ranCode(folder, file)?.code;
}

/** A frame's column, from 1, without counters. Nothing for code that has none, or was printed anew. */
export function writtenColumn(folder: string, frame: NodeJS.CallSite): number | undefined {
  const [name, line, column] = [frame.getFileName(), frame.getLineNumber(), frame.getColumnNumber()];
  const ran = name && ranCode(folder, name);
  if (!ran || !line || !column) return undefined;
  ran.lineStarts ??= new Positions(ran.code).lineStarts;
  ran.columns ??= new Map();
  const start = ran.lineStarts[line - 1];
  if (start === undefined) return undefined;
  const written = ran.columns.get(start + column) ?? asWritten(ran.code.slice(start, start + column - 1)).length + 1;
  ran.columns.set(start + column, written);
  return written;
}
