import { spelled } from '../basics/spelling.ts';
import type { RunSettings } from './run-settings.ts';

/** The run's one spelling of a file. A loader keeps what the program typed. Packages are not worth the look. */
export function spelledIn({ hasSpellings, scope }: RunSettings, file: string): string {
  return hasSpellings && (!file.includes('node_modules') || scope.root.includes('node_modules')) ? spelled(file) : file;
}
