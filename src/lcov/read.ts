import { errorCode, type Findings, InputError, reasonOf } from '../coverage/messages.ts';
import type { FileCoverage } from '../coverage/model.ts';
import { byHead, type Chunks, CutShort, plainChunks } from './bytes.ts';
import { decodeFile } from './encoding.ts';
import { describeNonTracefile } from './identify.ts';
import { filesFromIstanbul } from './istanbul-json.ts';
import { TracefileParser } from './parse.ts';

/** JSON is parsed whole, and a JavaScript string holds no more. */
const MAX_JSON_BYTES = 500 * 2 ** 20;

/** An input that is well-formed and names no file. */
export class EmptyInputError extends InputError {}

/** Reads LCOV or istanbul's JSON, handing on each section as it ends, with its path as written. */
export async function readSections(
  name: string,
  chunks: Chunks,
  onSection: (file: FileCoverage) => void,
): Promise<Findings> {
  const parser = new TracefileParser(name, onSection);
  let head = '';
  let json: Buffer[] | undefined;
  let jsonBytes = 0;
  let cutShort: string | undefined;
  const inspected = byHead(plainChunks(name, chunks), (start, all) => {
    head = decodeFile(start);
    // A line of JSON above an `SF` is console text.
    if (/^\s*\{\s*["}]/.test(head) && !/^(?:SF|TN):/m.test(head)) json = [];
    return all;
  });
  try {
    for await (const chunk of inspected) {
      if (!json) parser.push(chunk);
      json?.push(Buffer.from(chunk));
      jsonBytes += json ? chunk.length : 0;
      if (jsonBytes > MAX_JSON_BYTES) throw new InputError(`${name} is over the limit of 500 MiB for JSON; pass LCOV`);
    }
  } catch (error) {
    if (error instanceof CutShort) cutShort = error.message;
    else throw errorCode(error) ? new InputError(`cannot read ${name}: ${reasonOf(error)}`) : error;
  }

  if (json) {
    const bytes = Buffer.concat(json.splice(0));
    if (!bytes.includes('\nSF:')) return readJson(name, bytes, onSection);
    parser.push(bytes);
  }
  const findings = parser.end(cutShort);
  if (parser.sections > 0) return findings;
  throw refusal(cutShort ? `${name}: ${cutShort}` : describeNonTracefile(name, head));
}

function readJson(name: string, bytes: Buffer, onSection: (file: FileCoverage) => void): Findings {
  try {
    const { files, damage } = filesFromIstanbul(name, JSON.parse(decodeFile(bytes)));
    files.forEach(onSection);
    return { warnings: [], damage };
  } catch (error) {
    if (error instanceof SyntaxError) throw new InputError(`${name} is damaged JSON: ${error.message}`);
    throw error instanceof InputError ? refusal(error.message) : error;
  }
}

function refusal(message: string): InputError {
  return message.includes('holds no coverage') ? new EmptyInputError(message) : new InputError(message);
}
