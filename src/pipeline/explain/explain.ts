/** `--verbose`: tells what was hooked in each process, and why each source file is in the report or is not. */
import { say } from '../../basics/stderr.ts';
import type { Settings } from '../../settings/settings.ts';
import type { Collected } from '../collect/collected.ts';
import { explainFiles } from './files.ts';
import { explainProcesses } from './processes.ts';

export function explain(collected: Collected, { files }: Settings): void {
  const entries = collected.run?.log;
  if (entries) say('the processes that were measured:', explainProcesses(entries, files.root));
  say(
    `the source files in ${files.root}, but for hidden folders and what git ignores:`,
    explainFiles(collected, files),
  );
}
