/** Reads a unified diff as a stream. Paths stay as written, prefixes included. */

import { InputError } from '../basics/messages.ts';
import { AddedRanges } from './added-lines.ts';
import { extendHeader, gitHeader, type Header, nameInMarker, opaqueHeader, pathsOf } from './diff-headers.ts';
import { DiffLines } from './diff-lines.ts';
import { LineRanges } from './line-ranges.ts';
import { packChange, unpackChange } from './packed-change.ts';
import type { FileChange } from './types.ts';

const LIMITS = { lines: 20_000_000, files: 500_000 };

const HUNK_HEADER = /^@@ -(\d{1,10})(?:,(\d{1,10}))? \+(\d{1,10})(?:,(\d{1,10}))? @@/;
/** How Subversion and Mercurial start a file. */
const OTHER_START = /^(?:Index:|diff(?: -r \w+)+)\s/;
const HEADER_AFTER_RETURN = /\r(?:@@ -\d|\+\+\+ |diff --git )/;

interface OpenFile {
  header: Header;
  /** The last part of it that was read. */
  stage: 'start' | 'extended' | '---' | '+++' | 'hunks';
  added: AddedRanges;
  removed: LineRanges;
}

export class DiffReader {
  private readonly name: string;
  private readonly limits: typeof LIMITS;
  private readonly lines = new DiffLines((line) => this.read(line));
  private readonly changes: string[] = [];

  private file: OpenFile | undefined;
  /** The next line of each side, and how many of them the hunk still owes. */
  private hunk = { former: 0, present: 0, formerLeft: 0, presentLeft: 0 };
  private followsHunk = false;
  private lineNumber = 0;
  private changedLines = 0;
  private hasText = false;

  constructor(name: string, limits = LIMITS) {
    this.name = name;
    this.limits = limits;
  }

  write(text: string): void {
    this.lines.write(text);
  }

  end(): FileChange[] {
    this.lines.end();
    if (this.hunk.formerLeft + this.hunk.presentLeft > 0) this.refuse('it ends inside a hunk');
    this.closeFile();
    if (this.changes.length === 0 && this.hasText)
      throw new InputError(`${this.name} is not a unified diff. Make one with \`git diff\` or \`diff -u\``);
    const changes = this.changes.map(unpackChange);
    const seen = new Set<string>();
    const twice = changes.find(({ after }) => after !== undefined && seen.size === seen.add(after).size);
    if (!twice) return changes;
    throw new InputError(
      `${this.name} changes ${twice.after} twice, so its line numbers are ambiguous. Pass one diff of the whole change`,
    );
  }

  private read(line: string): void {
    this.lineNumber++;
    if (this.file && this.hunk.formerLeft + this.hunk.presentLeft > 0) this.readInHunk(this.file, line);
    else if (!(this.followsHunk && line[0] === '\\')) this.readBetweenHunks(line.replace(/^\ufeff/, ''));
  }

  private readInHunk({ added, removed }: OpenFile, line: string): void {
    const { hunk } = this;
    // Editors and mailers strip the space of an empty line of context.
    const sign = line === '' ? ' ' : line[0];
    if (sign === '\\') return;
    if (sign !== '+' && sign !== '-' && sign !== ' ') this.refuse('a hunk has fewer lines than its header says');
    if ((sign !== '+' && hunk.formerLeft-- === 0) || (sign !== '-' && hunk.presentLeft-- === 0))
      this.refuse('a hunk has other lines than its header says');
    if (sign === '+') added.addText(hunk.present, line.slice(1));
    if (sign === '-') removed.add(hunk.former);
    if (sign !== '+') hunk.former++;
    if (sign !== '-') hunk.present++;
    if (sign !== ' ' && ++this.changedLines > this.limits.lines) this.refuseSize('lines');
  }

  private readBetweenHunks(line: string): void {
    const { file, followsHunk } = this;
    // Spaces alone may be an editor's doing, or context that the hunk did not count: the next line tells.
    if (/^\s+$/.test(line)) return;
    this.followsHunk = false;
    this.hasText ||= line !== '';
    if (/^@@\s/.test(line)) this.openHunk(line);
    else if (line.startsWith('@@@ '))
      throw new InputError(`${this.name} is the combined diff of a merge. Pass a diff against one commit`);
    else if (HEADER_AFTER_RETURN.test(line)) this.refuse('some of its lines end with LF, and some with CR');
    else if (/^\+\+\+\s/.test(line)) {
      if (file?.stage !== '---') this.refuse('a "+++" line follows no "---" line');
      file.header.after = nameInMarker(line);
      file.stage = '+++';
    } else if (file?.stage === '---') this.refuse('no "+++" line follows a "---" line');
    else if (/^---\s/.test(line)) {
      const named = file && isInGitHeader(file) ? file : this.openFile({});
      named.header.before = nameInMarker(line);
      named.stage = '---';
    } else if (line.startsWith('diff --git ')) this.openFile(gitHeader(line.slice('diff --git '.length)));
    else if (OTHER_START.test(line)) this.closeFile();
    else if (file && isInGitHeader(file)) {
      extendHeader(file.header, line);
      file.stage = 'extended';
    } else if (line.startsWith('Binary file') && opaqueHeader(line))
      this.openFile(opaqueHeader(line) ?? {}).stage = 'hunks';
    // `git format-patch` signs a mail below "-- ".
    else if (followsHunk && /^[-+ ]/.test(line) && !/^-- ?$/.test(line))
      this.refuse('a hunk has more lines than its header says');
  }

  private openHunk(line: string): void {
    const { file } = this;
    const match = HUNK_HEADER.exec(line);
    if (!match) this.refuse('the header of a hunk is damaged');
    if (!file || file.stage === '---' || file.header.after === undefined) this.refuse('a hunk belongs to no file');
    const [former, formerLeft, present, presentLeft] = match.slice(1).map((digits) => Number(digits ?? 1));
    if ((formerLeft > 0 && former <= file.removed.last) || (presentLeft > 0 && present <= file.added.last))
      this.refuse('a hunk is out of order');
    this.hunk = { former, formerLeft, present, presentLeft };
    this.followsHunk = true;
    file.stage = 'hunks';
  }

  private openFile(header: Header): OpenFile {
    this.closeFile();
    this.file = { header, stage: 'start', added: new AddedRanges(), removed: new LineRanges() };
    return this.file;
  }

  private closeFile(): void {
    if (!this.file) return;
    const { header, stage, added, removed } = this.file;
    this.file = undefined;
    // Other tools write the two names of a file that has not changed.
    if (stage === 'start' || stage === '---' || (stage === '+++' && header.gitNames !== undefined))
      this.refuse('a file ends after its names');
    const { before, after } = pathsOf(header);
    if (before === undefined && after === undefined) return;

    if (this.changes.push(packChange({ before, after, opaque: header.opaque }, added, removed)) > this.limits.files)
      this.refuseSize('files');
  }

  private refuse(cause: string): never {
    throw new InputError(`${this.name} is not a whole unified diff: at line ${this.lineNumber}, ${cause}`);
  }

  private refuseSize(unit: keyof typeof LIMITS): never {
    const most = this.limits[unit].toLocaleString('en');
    throw new InputError(`${this.name} changes more than ${most} ${unit}. Pass a diff without the generated files`);
  }
}

function isInGitHeader({ stage }: OpenFile): boolean {
  return stage === 'start' || stage === 'extended';
}

/** For a diff that is at hand as a whole. */
export function parseDiff(name: string, text: string): FileChange[] {
  const reader = new DiffReader(name);
  reader.write(text);
  return reader.end();
}
