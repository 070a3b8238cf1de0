import type { FileRecords, Method } from '../xml/records.ts';

export interface JavaClass {
  /** Without its package: `Outer$Inner`. */
  name: string;
  source: string | undefined;
  methods: Method[];
}

export interface SourceFile {
  records: FileRecords;
  /** The numbers of its lines. */
  numbers: Set<number>;
}

const EXTENSIONS = ['java', 'kt', 'groovy', 'scala'];

/** Report 1.0 does not name a class's file. It is the one named after the class, or the only one with its lines. */
export function sourceOf(
  { name, source, methods }: JavaClass,
  files: ReadonlyMap<string, SourceFile>,
): SourceFile | undefined {
  if (source !== undefined) return files.get(source);
  const outer = name.split('$', 1)[0];
  // Kotlin puts the top-level functions of `Cart.kt` in the class `CartKt`.
  const names = [...EXTENSIONS.map((extension) => `${outer}.${extension}`), outer.replace(/Kt$/, '.kt')];
  const named = names.find((candidate) => files.has(candidate));
  if (named) return files.get(named);
  const fitting = [...files.values()].filter(({ numbers }) => methods.every(({ line }) => numbers.has(line)));
  return fitting.length === 1 ? fitting[0] : undefined;
}
