import { InputError } from '../../basics/messages.ts';
import { RunDecoder } from '../../saved/file.ts';
import type { OpenReader } from '../reader.ts';
import { WholeLines } from '../whole-lines.ts';

/** A line holds all of a source file. */
const MOST_LINE_MEBIBYTES = 500;
const ADVICE = 'Copy it again, or save the run again';

/** Unlike a coverage file of another tool, a saved run is taken whole or not at all. */
export const openSavedRun: OpenReader = (name, _onSection, _input, savedRuns) => {
  if (!savedRuns) throw new InputError(`${name} holds a saved run where only LCOV or JSON can be`);
  const decoder = new RunDecoder(name, ADVICE, savedRuns);
  const lines = new WholeLines(decoder.push.bind(decoder), () => name, MOST_LINE_MEBIBYTES);
  return {
    push: (chunk) => lines.push(chunk),
    end(cutShort) {
      if (cutShort) throw new InputError(`${name}: ${cutShort}. ${ADVICE}`);
      lines.end();
      decoder.end();
      return [];
    },
  };
};
