/** What the lines ahead of a file's hunks say of its names. */

export interface Header {
  before?: string;
  after?: string;
  /** What follows `diff --git`, where the file has such a line. */
  gitNames?: string;
  isNew?: boolean;
  isDeleted?: boolean;
  opaque?: 'binary' | 'submodule';
  /** Whether git was told to write no `a/` and `b/`. */
  isBare?: boolean;
}

const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** git quotes as C does, with the bytes of UTF-8 in octal: `"caf\303\251"`. */
function unquoted(name: string): string {
  if (name.length < 2 || !name.startsWith('"') || !name.endsWith('"')) return name;
  return name.slice(1, -1).replace(/(?:\\[0-7]{3})+|\\(.)/g, (octals, letter?: string) => {
    if (letter) return ESCAPES[letter] ?? letter;
    const bytes = octals.split('\\').slice(1);
    return Buffer.from(bytes.map((digits) => Number.parseInt(digits, 8))).toString();
  });
}

/** The name in a `---` or `+++` line, which a tab and a date may follow. */
export function nameInMarker(line: string): string {
  const [name] = line.slice(3).trim().split('\t', 1);
  return name.startsWith('"') ? unquoted(name) : name.replaceAll('\\\\', '\\');
}

/** Names may hold spaces, but the two are equally long unless later lines give them again. */
export function gitHeader(gitNames: string): Header {
  const middle = (gitNames.length - 1) / 2;
  const gap = gitNames[middle] === ' ' ? middle : gitNames.search(/ "?b\//);
  if (gap < 0) return { gitNames };
  return { gitNames, before: unquoted(gitNames.slice(0, gap)), after: unquoted(gitNames.slice(gap + 1)) };
}

/** Takes in one of the lines that git writes below `diff --git`. */
export function extendHeader(header: Header, line: string): void {
  const [, verb, side, name] = /^(rename|copy) (from|to) (.*)/s.exec(line) ?? [];
  if (side === 'from') {
    header.isBare = header.gitNames?.startsWith(`${name} `);
    header.before = (header.isBare ? '' : 'a/') + unquoted(name);
  }
  if (side === 'to') header.after = (header.isBare ? '' : 'b/') + unquoted(name);
  if (verb === 'copy' || line.startsWith('new file mode ')) header.isNew = true;
  if (line.startsWith('deleted file mode ')) header.isDeleted = true;
  if (/^(?:Binary files .* differ|GIT binary patch)$/.test(line)) header.opaque = 'binary';
  if (/^(?:index \S+|new file mode) 160000$/.test(line)) header.opaque = 'submodule';
}

export function pathsOf({ before, after, isNew, isDeleted }: Header): { before?: string; after?: string } {
  // A copy, since a slice would keep alive the whole piece of the diff that it was cut from.
  const kept = (path?: string): string | undefined =>
    path === undefined || path === '/dev/null' ? undefined : Buffer.from(path).toString();
  return { before: isNew ? undefined : kept(before), after: isDeleted ? undefined : kept(after) };
}

/** How `diff` and Mercurial speak of a change that they do not show. */
export function opaqueHeader(line: string): Header | undefined {
  const [, before, after = before] =
    /^Binary files (.+) and (.+) differ$/.exec(line) ?? /^Binary file (.+) has changed$/.exec(line) ?? [];
  return after ? { before, after, opaque: 'binary' } : undefined;
}
