// Where dascov's coverage of itself is kept. See instrument.js.
import { join } from 'node:path';

export const isMeasuringItself = !!process.env.OWN_COVERAGE;
export const ownFolder = (root) => join(root, 'coverage/own');
/** One byte for each counter: 1 once it has run. */
export const hitsFile = (root) => join(ownFolder(root), 'hits');
