import { errorCode, type Findings, InputError, reasonOf } from '../basics/messages.ts';
import type { PackedFile } from '../coverage/packed/file.ts';
import { type Chunks, CutShort, plainChunks } from './bytes.ts';
import { decodeFile } from './encoding.ts';
import { refusalOf, startsLikeJson } from './identify.ts';
import { IstanbulReader } from './istanbul/istanbul-json.ts';
import { TracefileParser } from './lcov/parse.ts';
import type { Origin } from './origin.ts';

const LCOV: Origin = { format: 'lcov', sources: [] };
const ISTANBUL: Origin = { format: 'istanbul', sources: [] };

/** Reads LCOV or istanbul's JSON, handing on each section as it ends, with its path as written. */
export async function readSections(
  name: string,
  chunks: Chunks,
  onSection: (file: PackedFile, origin: Origin) => void,
): Promise<Findings> {
  const parser = new TracefileParser(name, (file) => onSection(file, LCOV));
  const json = new IstanbulReader(name, (file) => onSection(file, ISTANBUL));
  const input = await plainChunks(name, chunks);
  const isJson = startsLikeJson(decodeFile(input.head));
  let cutShort: string | undefined;
  let afterJson = false;
  try {
    for await (const chunk of input.chunks) {
      const rest = isJson && !json.members.ended ? json.members.push(chunk) : chunk;
      afterJson ||= json.files > 0 && rest.includes('{');
      parser.push(rest);
      if (isJson) await json.followSourceMaps();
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
    return { warnings: [...warnings, ...json.warnings], damage: [...(json.files > 0 ? json.damage : []), ...damage] };
  if (cutShort) throw new InputError(`${name}: ${cutShort}`);
  throw isJson ? json.refusal() : refusalOf(name, decodeFile(input.head));
}
