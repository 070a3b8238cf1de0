/** The source files as they are now, against which stored coverage is checked. */

import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { digestOfFile } from '../../basics/digest.ts';
import { decodeFile } from '../../basics/encoding.ts';
import { isComponentPath, isSourcePath } from '../../basics/paths.ts';
import { columnOfCode } from '../../change/added-lines.ts';
import { lexedLines } from '../../change/source-lines.ts';
import type { AddedLines, SourceLines } from '../../change/types.ts';
import type { Coverage, FileCoverage } from '../../coverage/model.ts';
import { regionFinder } from '../../gate/changed-lines.ts';
import type { Sources } from '../../gate/stale.ts';
import { parse } from '../../instrument/syntax/parse.ts';
import { layoutOfSource, scriptOf } from '../../remap/source-layout.ts';
import { addUnloaded } from '../../run/collect/unloaded.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Collected } from '../collect/collected.ts';

const placesIn = (file: FileCoverage | undefined): string => String(file?.detail?.statements.map(({ span }) => span));

export function presentSources({ run }: Collected, { files: { root } }: Settings): Sources {
  return {
    textOf(path) {
      const file = resolve(root, path);
      try {
        // A diff can name anything, a pipe included.
        return statSync(file).isFile() ? decodeFile(readFileSync(file)) : undefined;
      } catch {
        return undefined;
      }
    },
    // A kept run has the place of every statement, so it shows an edit that leaves the file as long or longer.
    wasEdited(file) {
      if (!run?.digests?.has(file.path) || !file.detail) return false;
      if (run.digests.get(file.path) === digestOfFile(resolve(root, file.path))) return false;
      const present: Coverage = new Map();
      addUnloaded(present, [file.path], run.options, []);
      return present.has(file.path) && placesIn(present.get(file.path)) !== placesIn(file);
    },
  };
}

function parsedLines(file: string, text: string): SourceLines | undefined {
  try {
    const script = scriptOf(file, text);
    let code = '';
    for (const { start, end } of parse(script.text, script.path).comments)
      code += text.slice(code.length, start) + text.slice(start, end).replace(/./g, ' ');
    const lines = (code + text.slice(code.length)).split('\n');
    const { statements = [], functions = [] } = layoutOfSource(file, text, 'fast').layout ?? {};
    const around = regionFinder(statements, functions);
    return {
      isBlank: (line) => lines[line - 1]?.trim() === '',
      statementStart: (line, column) => around(line, column)?.span[0],
    };
  } catch {
    // Its records are then all that is known of it.
    return undefined;
  }
}

/** Returns nothing where the file at hand is not the one that the diff leads to. */
export function sourceLinesOf(file: string, text: string | undefined, added: AddedLines): SourceLines | undefined {
  if (text === undefined) return undefined;
  const lines = text.split(/\r?\n/);
  // A byte-order mark is in the diff, and not in the text.
  for (const [line, column] of added.entries())
    if (line > lines.length || (line > 1 && columnOfCode(lines[line - 1]) !== column)) return undefined;
  return isSourcePath(file) || isComponentPath(file) ? parsedLines(file, text) : lexedLines(file, text);
}
