export interface Options {
  /** Whether to instrument the build. Default: whether it runs under `dascov run`. */
  enabled?: boolean;
  /** Also offer the counts as `window.__coverage__`, for Cypress and other collectors. */
  istanbul?: boolean;
  /** What to measure besides the usual. Default: what the surrounding `dascov run` measures. */
  measure?: ('conditions' | 'templates')[];
  /** Instrument only the files that these match. Default: all outside node_modules. */
  include?: string | RegExp | (string | RegExp)[];
  /** Do not instrument the files that these match. */
  exclude?: string | RegExp | (string | RegExp)[];
}
