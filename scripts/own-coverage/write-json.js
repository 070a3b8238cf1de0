// Writes what the tests have run as a coverage file for dascov to judge.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ownFolder } from './files.js';
import { readCoverage } from './instrument.js';

const root = join(import.meta.dirname, '../..');
writeFileSync(join(ownFolder(root), 'coverage-final.json'), JSON.stringify(readCoverage(root)));
