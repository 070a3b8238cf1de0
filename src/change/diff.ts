import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import type { StructuredPatch } from 'diff';
import { InputError } from '../basics/messages.ts';
import type { FileChange } from './types.ts';

/** `git format-patch` ends each mail with this. */
const MAIL_SIGNATURE = /^-- \n\d+\.\d+.*\n/gm;

/** Reads a unified diff. Paths stay as written, prefixes included. */
export function parseDiff(name: string, text: string): FileChange[] {
  const { parsePatch }: typeof import('diff') = createRequire(import.meta.url)('diff');
  const plain = stripVTControlCharacters(text).replace(/\r+\n/g, '\n').replace(MAIL_SIGNATURE, '');
  if (/^@@@ /m.test(plain))
    throw new InputError(`${name} is the combined diff of a merge. Pass a diff against one commit`);
  let patches: StructuredPatch[];
  try {
    patches = parsePatch(plain).filter((patch) => patch.oldFileName ?? patch.newFileName);
  } catch (error) {
    throw new InputError(`${name} is not a whole unified diff: ${(error as Error).message}`);
  }
  if (patches.length === 0 && plain.trim() !== '') {
    throw new InputError(`${name} is not a unified diff. Make one with \`git diff\` or \`diff -u\``);
  }
  const seen = new Set<string | undefined>();
  return patches.map(toChange).map((change) => {
    if (change.after && seen.has(change.after)) {
      throw new InputError(
        `${name} changes ${change.after} twice, so its line numbers are ambiguous. Pass one diff of the whole change`,
      );
    }
    seen.add(change.after);
    return change;
  });
}

function toChange({ oldFileName, newFileName, hunks, isCopy, isCreate, isDelete }: StructuredPatch): FileChange {
  const named = (path: string | undefined): string | undefined => (path === '/dev/null' ? undefined : path);
  const change: FileChange = {
    before: isCopy || isCreate ? undefined : named(oldFileName),
    after: isDelete ? undefined : named(newFileName),
    added: new Map(),
    removed: [],
  };
  for (const hunk of hunks) {
    let [former, present] = [hunk.oldStart, hunk.newStart];
    for (const line of hunk.lines) {
      if (line[0] === '+') change.added.set(present++, line.slice(1));
      else if (line[0] === '-') change.removed.push(former++);
      else if (line[0] !== '\\') [former, present] = [former + 1, present + 1];
    }
  }
  return change;
}
