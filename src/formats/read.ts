import { decodeFile } from '../basics/encoding.ts';
import { errorCode, InputError, reasonOf } from '../basics/messages.ts';
import type { Problem } from '../problems/problem.ts';
import type { RunListener } from '../saved/file.ts';
import { type Chunks, CutShort, plainChunks } from './bytes.ts';
import type { SectionListener } from './reader.ts';
import { readerFor } from './table.ts';

/** Reads a tracefile of any format, handing on each section as it ends, with its path as written. */
export async function readSections(
  name: string,
  chunks: Chunks,
  onSection: SectionListener,
  savedRuns?: RunListener,
): Promise<Problem[]> {
  const input = await plainChunks(name, chunks);
  const reader = readerFor(name, decodeFile(input.head))(name, onSection, input, savedRuns);
  try {
    for await (const chunk of input.chunks) await reader.push(chunk);
  } catch (error) {
    if (error instanceof CutShort) return reader.end(error.message);
    throw errorCode(error) ? new InputError(`cannot read ${name}: ${reasonOf(error)}`) : error;
  }
  return reader.end(undefined);
}
