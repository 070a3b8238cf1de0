import { capitalized } from '../basics/messages.ts';
import { ALL_MEASURES } from '../coverage/model.ts';
import { formatPercent, levelOf } from '../coverage/percent.ts';
import type { Render } from './report.ts';
import { paint } from './terminal.ts';

export const totals: Render = (report, { colour, watermarks }) =>
  ALL_MEASURES.filter((measure) => measure !== 'conditions' || report.totals.conditions).map((measure) => {
    const tally = report.totals[measure];
    const percent = paint(formatPercent(tally, 2).padStart(6), levelOf(tally, watermarks?.[measure]), colour);
    return `${capitalized(measure).padEnd(10)}  ${percent}  ${tally ? `${tally.hit}/${tally.found}` : 'not recorded'}\n`;
  });
