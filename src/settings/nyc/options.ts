/** Every flag and key of nyc and c8, and what becomes of it. The table in docs/migrating.md is held to this. */
import { MEASURES } from '../../coverage/model.ts';
import { findOption, kebabCase, type Option } from '../options.ts';

export interface PeerOption {
  type: Option['type'];
  /** `same` is dascov's option of that name. An `idle` one changes nothing here. */
  fate: 'same' | 'works' | 'idle' | 'refused';
  /** Of a refused flag, the value that is let through, because dascov always has it. */
  always?: boolean;
  /** What to use in place of a refused one. */
  instead?: string;
}

const each = (names: string, option: PeerOption): [string, PeerOption][] =>
  names.split(' ').map((name) => [name, option]);
const fixed = (always: boolean, instead: string): PeerOption => ({ type: 'flag', fate: 'refused', always, instead });

const SHARED = [
  ...MEASURES,
  ...'100 check-coverage per-file all src include exclude extension require ignore-class-method'.split(' '),
  ...'reporter report-dir skip-full silent cache clean temp-dir'.split(' '),
];

export const PEER_OPTIONS = new Map<string, PeerOption>([
  ...SHARED.map((name): [string, PeerOption] => [name, { type: findOption(name)?.type ?? 'flag', fate: 'same' }]),
  ...each('cwd nycrc-path config watermarks', { type: 'text', fate: 'works' }),
  ...each('skip-empty', { type: 'flag', fate: 'works' }),

  ...each('instrument es-modules auto-wrap compact preserve-comments produce-source-map eager babel-cache', {
    type: 'flag',
    fate: 'idle',
  }),
  ...each('use-spawn-wrap hook-require hook-run-in-context hook-run-in-this-context', { type: 'flag', fate: 'idle' }),
  ...each('coverage-global-scope-func omit-relative merge-async experimental-monocart', { type: 'flag', fate: 'idle' }),
  ...each('cache-dir parser-plugins coverage-variable coverage-global-scope wrapper-length', {
    type: 'text',
    fate: 'idle',
  }),

  ...each('source-map', fixed(true, 'Source maps are always followed: to report compiled files, build without maps')),
  ...each('exclude-after-remap', fixed(true, 'Name the original files in --include and --exclude')),
  ...each('exclude-node-modules', fixed(true, 'To measure a package in node_modules, give its folder as --root')),
  ...each('allow-external', fixed(false, 'Give a folder that holds all the files as --root')),
  ...each('show-process-tree', fixed(false, 'Leave it out: the counts of all processes are added up')),
  ...each(
    'in-place delete complete-copy exit-on-error',
    fixed(false, 'Leave it out: dascov measures code as it loads, and changes no source file'),
  ),
  ...each('resolve', { type: 'text', fate: 'refused', instead: 'Use --root, or --rewrite <from=to>' }),
  ...each('reporter-options', { type: 'text', fate: 'refused', instead: 'To name a file, use --reporter <name=file>' }),
]);

/** `a` and `c` are missing, as the two tools differ on them. */
export const SYNONYMS = new Map([
  ['o', 'report-dir'],
  ['reports-dir', 'report-dir'],
  ['t', 'temp-dir'],
  ['temp-directory', 'temp-dir'],
  ['ignore-class-methods', 'ignore-class-method'],
  ['r', 'reporter'],
  ['n', 'include'],
  ['x', 'exclude'],
  ['e', 'extension'],
  ['i', 'require'],
  ['s', 'silent'],
]);

/** The one spelling of a flag or key. */
export function usualName(spelled: string): string {
  const name = kebabCase(spelled).replaceAll('_', '-');
  return SYNONYMS.get(name) ?? name;
}

/** Those of the given options that would have an effect in nyc or c8 which they cannot have here. */
export function refusedAmong(given: Record<string, unknown>): [name: string, instead: string][] {
  return Object.entries(given).flatMap(([name, value]): [string, string][] => {
    const { fate, always = '', instead = '' } = PEER_OPTIONS.get(name) ?? {};
    // The two are turned off together where Babel adds the counters, and the report is then about the originals too.
    if (name === 'source-map' && given.instrument === false) return [];
    return fate === 'refused' && value !== always ? [[name, instead]] : [];
  });
}
