export type Format = 'lcov' | 'istanbul' | 'cobertura' | 'jacoco' | 'clover' | 'go';

/** What a tracefile says about where the path of a section starts. */
export interface Origin {
  format: Format;
  /** Cobertura's `<source>` folders, as written. */
  sources: readonly string[];
  /** The name of JaCoCo's innermost group, or else of its report. It is a label, and often that of a module. */
  group?: string;
}
