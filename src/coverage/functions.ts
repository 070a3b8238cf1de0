import { addCounts, compareText, type FunctionCount } from './model.ts';

/** Of the functions on one line, so many are compared with each other to find a repeat. */
export const MOST_COMPARED = 8;

/** Takes functions as a producer listed them: ranks those that share a line, and adds up repeats. */
export function functionsFrom(listed: FunctionCount[]): FunctionCount[] {
  if (listed.every((fn, i) => i === 0 || fn.line > listed[i - 1].line)) return listed;
  listed.sort((a, b) => a.line - b.line);
  listed.forEach((fn, i) => {
    fn.rank = i > 0 && listed[i - 1].line === fn.line ? listed[i - 1].rank + 1 : 0;
  });
  return hasRepeats(listed) ? addUp(listed) : listed;
}

/** May say so wrongly, of a line with many functions. */
function hasRepeats(ranked: FunctionCount[]): boolean {
  return ranked.some(({ name, rank }, i) => {
    if (rank > MOST_COMPARED) return true;
    for (let back = 1; back <= rank; back++) if (ranked[i - back].name === name) return true;
    return false;
  });
}

/** A function is the same function when its line and its name are. */
export function mergeFunctions(a: FunctionCount[], b: FunctionCount[]): FunctionCount[] {
  return addUp([...a, ...b]);
}

function addUp(functions: FunctionCount[]): FunctionCount[] {
  const byKey = new Map<string, FunctionCount>();
  for (const fn of functions) {
    const key = `${fn.line},${fn.name}`;
    const known = byKey.get(key);
    byKey.set(key, known ? combine(known, fn) : fn);
  }
  return [...byKey.values()].sort((a, b) => a.line - b.line || a.rank - b.rank || compareText(a.name, b.name));
}

function combine(a: FunctionCount, b: FunctionCount): FunctionCount {
  return {
    name: a.name,
    line: a.line,
    endLine: Math.max(a.endLine, b.endLine),
    rank: Math.min(a.rank, b.rank),
    count: addCounts(a.count, b.count),
  };
}

/** The first holder of a name keeps it. The next are `name@line`, then `name@line#2` and so on. */
export function withUniqueNames(functions: FunctionCount[]): FunctionCount[] {
  const taken = new Set(functions.map(({ name }) => name));
  if (taken.size === functions.length) return functions;
  const seen = new Set<string>();
  const tries = new Map<string, number>();
  return functions.map((fn) => {
    if (!seen.has(fn.name)) {
      seen.add(fn.name);
      return fn;
    }
    const stem = `${fn.name}@${fn.line}`;
    let name = stem;
    while (taken.has(name)) {
      tries.set(stem, (tries.get(stem) ?? 1) + 1);
      name = `${stem}#${tries.get(stem)}`;
    }
    taken.add(name);
    return { ...fn, name };
  });
}
