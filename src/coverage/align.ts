/** Restates one tool's records of a file in another's terms, so that the same things add up. */
import { type Arm, armsByLine, branchesFrom } from './branches.ts';
import { armsDue } from './detail.ts';
import { type Branches, compareSpans, type Detail, type FunctionCount, type Span } from './model.ts';

/** A way to tell that two items are one. An item without a key is passed over. */
type Key<T> = (item: T) => string | number | undefined;

/**
 * Maps `theirs` to `ours`, by each key in turn among what is left. Items that share a key pair up in order, and only
 * if both sides have equally many: a guess could mark as hit what never ran.
 */
function pair<T>(ours: T[], theirs: T[], keys: Key<T>[], fits = (_a: T, _b: T): boolean => true): Map<T, T> {
  const pairs = new Map<T, T>();
  for (const key of keys) {
    const taken = new Set(pairs.values());
    const free = grouped(
      ours.filter((item) => !taken.has(item)),
      key,
    );
    const left = theirs.filter((item) => !pairs.has(item));
    for (const [value, items] of grouped(left, key)) {
      const partners = free.get(value);
      if (partners?.length !== items.length) continue;
      for (const [i, item] of items.entries()) if (fits(partners[i], item)) pairs.set(item, partners[i]);
    }
  }
  return pairs;
}

function grouped<T>(items: T[], key: Key<T>): Map<string | number, T[]> {
  const groups = new Map<string | number, T[]>();
  for (const item of items) {
    const value = key(item);
    if (value !== undefined && !groups.get(value)?.push(item)) groups.set(value, [item]);
  }
  return groups;
}

export function isAnonymous(name: string): boolean {
  return /^\((?:anonymous|unknown)_\d+\)/.test(name);
}

/** `get` of `Cache.get@12`. */
function lastWord(name: string): string {
  return name.replace(/@\d+(?:#\d+)?$/, '').replace(/^.*[. ]/, '');
}

export function alignFunctions(ours: FunctionCount[], theirs: FunctionCount[]): FunctionCount[] {
  const pairs = pair(
    ours,
    theirs,
    [({ line, name }) => (isAnonymous(name) ? undefined : `${line},${name}`), ({ line }) => line || undefined],
    (a, b) => isAnonymous(a.name) || isAnonymous(b.name) || lastWord(a.name) === lastWord(b.name),
  );
  return theirs.map((fn) => ({ ...fn, name: (pairs.get(fn) ?? fn).name }));
}

/** Each tool numbers the blocks through the whole file, so a block is known by its place on its line. */
export function alignBranches(ours: Branches, theirs: Branches): Branches {
  const blocksOf = (branches: Branches): Arm[][] =>
    [...armsByLine(branches).values()].flatMap((arms) => [...grouped(arms, ({ block }) => block).values()]);
  const blocks = blocksOf(theirs);
  const pairs = pair(
    blocksOf(ours),
    blocks,
    [(arms) => `${arms[0].line},${arms.map(({ arm }) => arm)}`, (arms) => arms[0].line],
    // nyc loses the `else` that an `if` lacks when it follows a source map.
    (a, b) => a.length === b.length || a.length + b.length === 3,
  );
  // A block without a partner must not be added to one that was just given its number.
  const place = ([{ line, block }]: Arm[]): string => `${line},${block}`;
  const given = new Set([...pairs.values()].map(place));
  let spare = [...blocks, ...blocksOf(ours)].reduce((most, [{ block }]) => Math.max(most, Number(block) || 0), 0);
  return branchesFrom(
    blocks.flatMap((arms) => {
      const block = pairs.get(arms)?.[0].block ?? (given.has(place(arms)) ? ++spare : arms[0].block);
      return arms.map((arm) => ({ ...arm, block }));
    }),
  );
}

/** A source map keeps lines, most starts and few ends. */
function byPlace<T>(spanOf: (item: T) => Span, kindOf = (_item: T): string => ''): Key<T>[] {
  return [4, 2, 1].map((fields) => (item) => `${kindOf(item)},${spanOf(item).slice(0, fields)}`);
}

export function alignDetail(ours: Detail, theirs: Detail): Detail {
  const inOrder = <T extends { span: Span }>(items: T[]): T[] => items.toSorted((a, b) => compareSpans(a.span, b.span));
  const statements = pair(
    inOrder(ours.statements),
    inOrder(theirs.statements),
    byPlace(({ span }) => span),
  );
  const [ourFunctions, theirFunctions] = [ours, theirs].map(({ functions }) =>
    functions.toSorted((a, b) => compareSpans(a.declaration, b.declaration)),
  );
  const functions = pair(ourFunctions, theirFunctions, [
    ({ body }) => `${body.slice(0, 2)}`,
    ...byPlace<Detail['functions'][number]>(({ declaration }) => declaration),
    ({ body }) => body[0],
  ]);
  const branches = pair(
    inOrder(ours.branches),
    inOrder(theirs.branches),
    byPlace(
      ({ span }) => span,
      (branch) => `${branch.kind},${armsDue(branch)}`,
    ),
  );
  let spare = ours.branches.reduce((most, { block }) => Math.max(most, block), -1);
  return {
    statements: theirs.statements.map((item) => ({ ...(statements.get(item) ?? item), count: item.count })),
    functions: theirs.functions.map((item) => ({ ...(functions.get(item) ?? item), count: item.count })),
    branches: theirs.branches.map((item) => {
      const partner = branches.get(item);
      if (!partner) return { ...item, block: ++spare };
      return { ...partner, arms: item.arms.map((arm, i) => ({ ...(partner.arms[i] ?? arm), count: arm.count })) };
    }),
  };
}
