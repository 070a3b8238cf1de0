import { errorCode, type Findings, InputError, reasonOf } from '../coverage/messages.ts';
import type { FileCoverage } from '../coverage/model.ts';
import { byHead, type Chunks, CutShort, plainChunks } from './bytes.ts';
import { decodeFile } from './encoding.ts';
import { describeNonTracefile } from './identify.ts';
import { IstanbulReader } from './istanbul-json.ts';
import { TracefileParser } from './parse.ts';

/** An input that is well-formed and names no file. */
export class EmptyInputError extends InputError {}

/** Reads LCOV or istanbul's JSON, handing on each section as it ends, with its path as written. */
export async function readSections(
  name: string,
  chunks: Chunks,
  onSection: (file: FileCoverage) => void,
): Promise<Findings> {
  const parser = new TracefileParser(name, onSection);
  const json = new IstanbulReader(name, onSection);
  let head = '';
  let isJson = false;
  let cutShort: string | undefined;
  const inspected = byHead(plainChunks(name, chunks), (start, all) => {
    head = decodeFile(start);
    // A line of JSON above an `SF` is console text.
    isJson = /^\s*\{\s*["}]/.test(head) && !/^(?:SF|TN):/m.test(head);
    return all;
  });
  let afterJson = false;
  try {
    for await (const chunk of inspected) {
      const rest = isJson && !json.members.ended ? json.members.push(chunk) : chunk;
      afterJson ||= json.files > 0 && rest.includes('{');
      parser.push(rest);
    }
  } catch (error) {
    if (error instanceof CutShort) cutShort = error.message;
    else throw errorCode(error) ? new InputError(`cannot read ${name}: ${reasonOf(error)}`) : error;
  }

  if (isJson && !json.members.ended) cutShort ??= 'the file is cut short, or is damaged JSON';
  const { warnings, damage } = parser.end(isJson ? undefined : cutShort);
  if (isJson && cutShort) damage.push(`${name}: ${cutShort}`);
  if (afterJson) damage.push(`${name}: more JSON follows the first object, and is left out. Pass each as a file`);
  if (parser.sections + json.files > 0)
    return { warnings, damage: [...(json.files > 0 ? json.damage : []), ...damage] };
  const message = cutShort
    ? `${name}: ${cutShort}`
    : isJson
      ? `${name} ${json.describe()}`
      : describeNonTracefile(name, head);
  throw message.includes('holds no coverage') ? new EmptyInputError(message) : new InputError(message);
}
