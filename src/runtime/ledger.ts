/** Accounts for the project files that a thread loads, so that one which never gets counters can be named. */

import { generatedFolderIn } from '../basics/generated.ts';
import { type FileEvent, log } from '../problems/log.ts';
import type { RunSettings } from './run-settings.ts';
import { spelledIn } from './spelling.ts';

export class Ledger {
  private readonly settings: RunSettings;
  private readonly selects: (file: string) => boolean;
  private readonly written = new Set<string>();

  constructor(settings: RunSettings, selects: (file: string) => boolean) {
    this.settings = settings;
    this.selects = selects;
  }

  /** Whether the run has to account for a file. */
  covers(file: string): boolean {
    return this.selects(file);
  }

  /** The file is about to run. It is lost unless it gets a record, or is excused. */
  expect(file: string): void {
    this.write({ event: 'expected', file });
  }

  /** The file rightly gets no counters. */
  excuse(file: string, why: string): void {
    this.write({ event: 'excused', file, why });
  }

  /** The file ran without counters here, whatever other threads did with it. */
  lose(file: string, why: string): void {
    this.write({ event: 'lost', file, why });
  }

  /** A framework's output may run without counters, so long as the app that it was built from has some. */
  skipGenerated(file: string, path: string): void {
    if (generatedFolderIn(path)) this.write({ event: 'generated', file });
  }

  private write(entry: FileEvent): void {
    const key = entry.event + entry.file;
    if (this.written.has(key)) return;
    this.written.add(key);
    const isAlways = entry.event === 'lost' || entry.event === 'generated';
    if (isAlways || this.selects(entry.file))
      log(this.settings.folder, { ...entry, file: spelledIn(this.settings, entry.file) });
  }
}
