import { formatSection } from '../formats/lcov/write.ts';
import type { RenderOptions, Report } from './report.ts';

export function* lcov(
  { files }: Pick<Report, 'files'>,
  { strictLcov }: Pick<RenderOptions, 'strictLcov'>,
): Iterable<string> {
  for (const file of files) yield formatSection(file, { strict: strictLcov });
}
