import { plural } from '../../basics/messages.ts';
import { isBelow, relativeToRoot } from '../../basics/paths.ts';
import { shownCommand } from '../../basics/shown-command.ts';
import type { LogEntry } from '../../problems/log.ts';

/** As in `Vite 7.3.8: hooked for instrument`. */
function toolLines(entries: readonly LogEntry[]): string[] {
  const events = entries.filter((entry) => 'tool' in entry);
  const versions = new Map(events.flatMap((each) => (each.event === 'loaded' ? [[each.tool, each.version]] : [])));
  return [...versions].map(([tool, version]) => {
    const own = events.filter((each) => each.tool === tool);
    const done = new Set(
      own.flatMap((each) => ((each.event === 'hooked' || each.event === 'done') && each.duty) || []),
    );
    const failures = new Set(
      own.flatMap((each) => (each.event === 'failed' ? `${each.duty} failed: ${each.why}` : [])),
    );
    const duties = done.size > 0 ? `hooked (${[...done].join(', ')})` : 'loaded, with nothing hooked in this process';
    return `${tool} ${version}: ${[duties, ...failures].join('; ')}`;
  });
}

export function explainProcesses(entries: readonly LogEntry[], root: string): string[] {
  const byProcess = new Map<number, LogEntry[]>();
  for (const entry of entries) {
    if (!('pid' in entry)) continue;
    const own = byProcess.get(entry.pid) ?? [];
    byProcess.set(entry.pid, own);
    own.push(entry);
  }
  const lines = [...byProcess].flatMap(([pid, own]) => {
    const threads = own.filter((entry) => entry.event === 'thread');
    const { runtime = 'Node.js', words = [] } = threads[0] ?? {};
    const command = shownCommand(words.map((word) => (isBelow(root, word) ? relativeToRoot(root, word) : word)));
    const files = new Set(own.flatMap((entry) => (entry.event === 'instrumented' ? entry.source : [])));
    const facts = [runtime, plural(threads.length, 'thread'), `${plural(files.size, 'file')} instrumented`];
    return [`${pid} ${command || '(no script)'}: ${facts.join(', ')}`, ...toolLines(own).map((line) => `  ${line}`)];
  });
  return lines.length > 0 ? lines : ['None: the command started no Node.js or Bun that dascov could reach'];
}
