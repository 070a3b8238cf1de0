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
import { COMMAND_WORDS, type Command, findCommand } from '../commands/table.ts';
import { parseArguments } from './parse.ts';
import { isRunnable, localProgram } from './programs.ts';

export type Form =
  Job | { kind: 'command'; command: Command; words: string[] } | { kind: 'completion' } | { kind: 'none' };

interface Line {
  form: Form;
  values: Values;
}

const ALWAYS_PROGRAMS = /^(?:node|npm|npx|pnpm|yarn)$/;

export function readCommandLine(args: readonly string[]): Line {
  const leading = parseArguments(args, 0);
  const [first, ...rest] = leading.program;
  if (first === undefined) return { form: { kind: 'none' }, values: leading.values };
  if (first === 'report') {
    const { values, words } = parseArguments(args, Infinity);
    return { form: { kind: 'report', inputs: words.slice(1), asPeer: words.length === 1 }, values };
  }
  if (first === 'run' || first === 'completion') return ownForm(args);

  const running = (file: string): Line => ({
    form: { kind: 'run', command: [file, ...rest], asPeer: true },
    values: leading.values,
  });
  const command = findCommand(first);
  const program = !command && (ALWAYS_PROGRAMS.test(first) ? first : localProgram(first));
  if (program) return running(program);
  if (!command && !isRunnable(first)) return ownForm(args);
  try {
    const line = ownForm(args);
    checkTaken(line);
    if (line.form.kind === 'script') {
      const remedy =
        first === 'instrument'
          ? '. To copy it with counters: dascov instrument <from> --to <dir>'
          : command
            ? ''
            : `. To run it instead: dascov run -- ${first} …`;
      warn(`"${first}" is taken for the tracefile to write, as ${line.form.script} is a script${remedy}`);
    }
    return line;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  if (!command) return running(first);
  const { values, words } = parseArguments(args, Infinity);
  return { form: { kind: 'command', command, words: words.slice(1) }, values };
}

function ownForm(args: readonly string[]): Line {
  const { values, words, program } = parseArguments(args, 1);
  const [[first], [script, ...rest]] = [words, program];
  if (first === 'run') return { form: { kind: 'run', command: program }, values };
  if (script !== undefined) return { form: { kind: 'script', output: first, script, args: rest }, values };
  return { form: first === 'completion' ? { kind: first } : { kind: 'tracefile', inputs: [first] }, values };
}

/** Throws where a short form would be refused. */
function checkTaken({ form, values }: Line): void {
  if (values.help || values.version) return;
  if (
    values.to ||
    (form.kind === 'script' && form.output === 'instrument' && form.args.some((arg) => /^--to(?:=|$)/.test(arg)))
  ) {
    throw new InputError('only instrument takes --to');
  }
  if (form.kind === 'script') {
    checkScriptForm(form);
    scriptCommand(form.script, [], { root: '/', main: false });
  } else if (form.kind === 'tracefile') {
    const { files } = findInputs(form.inputs);
    // Only a file that the user can start is asked for its content, which may be compressed.
    const isProgram = files[0] === form.inputs[0] && /^(?:#!|.ELF)/.test(textAtStartOf(files[0]));
    if (files.length === 0 || isProgram) throw new InputError('no tracefile');
  }
}

/** The short forms have no command word, so two words in the wrong order could cost a file. */
export function checkScriptForm({ output, script }: Extract<Job, { kind: 'script' }>): void {
  if (isNamedLikeSource(output)) {
    throw new InputError(
      `${output} is named like source code, but the first argument is the output. To run it: dascov - ${output} ${script}`,
    );
  }
  const isTracefile =
    /\.(?:lcov|info|json|xml|out)(?:\.gz)?$/.test(script) ||
    (!isNamedLikeSource(script) && startsLikeTracefile(textAtStartOf(script)));
  const command = /^[a-z]+$/.test(output) && (isTracefile || !existsSync(script)) && nearest(output, COMMAND_WORDS);
  if (command) throw new InputError(`unknown command "${output}". Did you mean ${command}?`);
  if (isTracefile) {
    const inputs = output === STANDARD_OUTPUT ? script : `${output} ${script}`;
    throw new InputError(`${script} is a tracefile, not a script. To merge or summarize: dascov report ${inputs}`);
  }
  if (output !== STANDARD_OUTPUT) checkReplaceable(output);
}
