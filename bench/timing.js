// Times whole commands in turns, so that a noisy machine slows all of them alike.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 7);

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time');

/**
 * Runs a program. Where GNU time can tell, `megabytes` is the peak of its largest process, and `cpu`
 * the milliseconds that all of them worked.
 */
export function timeProgram(program, args, { dir, env }) {
  const log = join(dir, '.peak');
  const [file, ...rest] = [...(GNU_TIME ? ['/usr/bin/time', '-f', '%M %U %S', '-o', log] : []), program, ...args];
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(file, rest, { cwd: dir, env, encoding: 'utf8', maxBuffer: 2 ** 30 });
  const milliseconds = performance.now() - start;
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} ended with ${status}\n${stderr}`);
  const [kibibytes, user, system] = GNU_TIME ? readFileSync(log, 'utf8').split(' ').map(Number) : [];
  rmSync(log, { force: true });
  return { milliseconds, cpu: (user + system) * 1000, megabytes: (kibibytes * 1024) / 1e6, stdout, stderr };
}

export function timeNode(args, place) {
  return timeProgram(process.execPath, args, place);
}

/** `contenders` maps names to functions that each give one measurement. Returns the medians by name. */
export function inTurns(contenders, rounds = ROUNDS) {
  const runs = Array.from({ length: rounds }, () => Object.values(contenders).map((run) => run()));
  return Object.fromEntries(
    Object.keys(contenders).map((name, i) => [
      name,
      {
        ...runs[0][i],
        milliseconds: median(runs.map((round) => round[i].milliseconds)),
        cpu: median(runs.map((round) => round[i].cpu)),
        megabytes: median(runs.map((round) => round[i].megabytes)),
      },
    ]),
  );
}

export function check(condition, message) {
  if (!condition) throw new Error(`The benchmark did not measure what it should: ${message}`);
}

export const ms = (value) => `${Math.round(value).toLocaleString('en')} ms`;
export const mb = (value) => (Number.isNaN(value) ? 'n/a' : `${Math.round(value)} MB`);
export const times = (value) => `${value.toFixed(1)}×`;

/** Prints a Markdown table's head, and returns the function that prints a row. */
export function table(title, headings) {
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n## ${title}\n`);
  row(...headings);
  console.log(`|${'---|'.repeat(headings.length)}`);
  return row;
}
