/** Tells what a command line means. One that an earlier release took keeps its meaning. */
import { existsSync } from 'node:fs';
import { InputError } from '../../basics/messages.ts';
import { warn } from '../../basics/stderr.ts';
import { findInputs } from '../../formats/find.ts';
import { isNamedLikeSource, startsLikeTracefile } from '../../formats/identify.ts';
import { STANDARD_OUTPUT } from '../../report/output/destination.ts';
import { scriptCommand } from '../../run/measure.ts';
import type { Job } from '../../settings/job.ts';
import { nearest } from '../../settings/option-values.ts';
import type { Values } from '../../settings/options.ts';
import { checkReplaceable, textAtStartOf } from '../../settings/outputs.ts';
import type { Line } from '../commands/command.ts';
import { parseArguments } from './parse.ts';
import { isRunnable, isRunnerName, localProgram } from './programs.ts';

/** It has a command's word, or a job that needs none, or neither. */
interface CommandLine extends Line {
  command?: string;
  job?: Job;
}

const ALWAYS_PROGRAMS = /^(?:node|npm|npx|pnpm|yarn)$/;

export function readCommandLine(args: readonly string[], commands: readonly string[]): CommandLine {
  const leading = parseArguments(args, 0);
  const [first, ...rest] = leading.program;
  const withJob = (job?: Job): CommandLine => ({ job, flags: leading.values, words: [], program: [] });
  const withCommand = (): CommandLine => {
    const { values, words, program } = parseArguments(args, first === 'run' ? 1 : Infinity);
    return { command: first, flags: values, words: words.slice(1), program };
  };
  if (first === undefined) return withJob();
  if (first === 'run' || first === 'report' || (first === 'affected' && rest.includes('--'))) return withCommand();
  const isCommand = commands.includes(first);
  const running = (file: string): CommandLine => withJob({ kind: 'run', command: [file, ...rest], asPeer: true });
  const program =
    isCommand && first !== 'help' && first !== 'version'
      ? undefined
      : ALWAYS_PROGRAMS.test(first)
        ? first
        : localProgram(first);
  if (program) return running(program);
  if (isRunnerName(first) && !isRunnable(first) && !existsSync(first)) {
    throw new InputError(`${first} is not installed here. Install it, or for a file of that name write ./${first}`);
  }
  if (!isCommand && !isRunnable(first)) return withoutWord(args);

  // The first word may still name a coverage file, as it did before it was a command.
  try {
    const line = withoutWord(args);
    checkTaken(line, commands);
    if (line.job.kind === 'script') {
      const remedy =
        first === 'instrument'
          ? 'To instrument it: dascov instrument <from> --to <dir>'
          : `To run it instead: dascov run -- ${first} …`;
      const advice = isCommand && first !== 'instrument' ? '' : `. ${remedy}`;
      warn(`"${first}" is taken for the LCOV file to write, as ${line.job.script} is a script${advice}`);
    }
    if (first !== 'completion' || line.job.kind === 'script') return line;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return isCommand ? withCommand() : running(first);
}

function withoutWord(args: readonly string[]): CommandLine & { job: Job } {
  const { values, words, program } = parseArguments(args, 1);
  const [first, script, ...rest] = [...words, ...program];
  const job: Job =
    script === undefined
      ? { kind: 'tracefile', inputs: [first] }
      : { kind: 'script', output: first, script, args: rest };
  return { job, flags: values, words: [], program: [] };
}

/** Throws where a line without a command word would be refused. */
function checkTaken({ job, flags }: CommandLine & { job: Job }, commands: readonly string[]): void {
  const hasTo =
    flags.to ||
    (job.kind === 'script' && job.output === 'instrument' && job.args.some((arg) => /^--to(?:=|$)/.test(arg)));
  if (flags.help || flags.version || hasTo) throw new InputError('it is about the command');
  checkJob(job, flags, commands);
  if (job.kind === 'script') scriptCommand(job.script, [], { root: '/', main: false });
  else if (job.kind === 'tracefile') {
    const { files } = findInputs(job.inputs);
    // Only a file that the user can start is asked for its content, which may be compressed.
    const isProgram = files[0] === job.inputs[0] && /^(?:#!|.ELF)/.test(textAtStartOf(files[0]));
    if (files.length === 0 || isProgram) throw new InputError('it is no coverage file');
  }
}

/** Without a command word, a typo or two words in the wrong order could cost a file. */
export function checkJob(job: Job, flags: Values, commands: readonly string[]): void {
  const refuseTypo = (word: string): void => {
    const command = /^[a-z-]+$/.test(word) && nearest(word, commands);
    if (command) throw new InputError(`unknown command "${word}". Did you mean ${command}?`);
  };
  if (job.kind === 'tracefile') {
    const [input] = job.inputs;
    if (input === STANDARD_OUTPUT)
      throw new InputError('"-" needs a script, as in: dascov - app.js. To read standard input: dascov report -');
    if (existsSync(input) || flags['allow-empty'] || !/^[a-z-]+$/.test(input)) return;
    refuseTypo(input);
    throw new InputError(`"${input}" is no command, installed program or coverage file. See dascov help`);
  }
  if (job.kind !== 'script') return;
  const { output, script } = job;
  if (isNamedLikeSource(output)) {
    throw new InputError(
      `${output} is named like source code, but the first argument is the output. To run it: dascov - ${output} ${script}`,
    );
  }
  const isCoverage =
    /\.(?:lcov|info|json|xml|out|dascov)(?:\.gz)?$/.test(script) ||
    (!isNamedLikeSource(script) && startsLikeTracefile(textAtStartOf(script)));
  if (output !== STANDARD_OUTPUT && (isCoverage || !(existsSync(script) || existsSync(`${script}.js`))))
    refuseTypo(output);
  if (isCoverage) {
    const inputs = output === STANDARD_OUTPUT ? script : `${output} ${script}`;
    throw new InputError(`${script} is a coverage file, not a script. To merge or summarize: dascov report ${inputs}`);
  }
  if (output !== STANDARD_OUTPUT) checkReplaceable(output);
}
