import { InputError } from '../../basics/messages.ts';
import { damaged, warning } from '../../problems/problem.ts';
import { TracefileParser } from '../lcov/parse.ts';
import { LCOV } from '../lcov/read.ts';
import type { Origin } from '../origin.ts';
import type { OpenReader } from '../reader.ts';
import { IstanbulReader } from './istanbul-json.ts';

const ISTANBUL: Origin = { format: 'istanbul', sources: [] };

/** What follows the JSON is read as LCOV, since the JSON may have been console text. */
export const openIstanbul: OpenReader = (name, onSection) => {
  const json = new IstanbulReader(name, (file) => onSection(file, ISTANBUL));
  const lcov = new TracefileParser(name, (file) => onSection(file, LCOV));
  let afterJson = false;
  return {
    async push(chunk) {
      const rest = json.members.ended ? chunk : json.members.push(chunk);
      afterJson ||= json.files > 0 && rest.includes('{');
      lcov.push(rest);
      await json.followSourceMaps();
    },
    end(cutShort) {
      if (!json.members.ended) cutShort ??= 'the file is cut short, or is damaged JSON';
      const problems = lcov.end();
      if (cutShort) problems.push(damaged(`${name}: ${cutShort}`));
      if (afterJson)
        problems.push(damaged(`${name}: more JSON follows the first object, and is left out. Pass each as a file`));
      if (lcov.sections + json.files === 0) throw cutShort ? new InputError(`${name}: ${cutShort}`) : json.refusal();
      return [...(json.files > 0 ? json.damage.map(damaged) : []), ...problems, ...json.warnings.map(warning)];
    },
  };
};
