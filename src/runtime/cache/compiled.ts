import type { ModuleKind } from '../../instrument/layout/layout.ts';
import { type Compiled, compile, type Job, type Outcome } from '../compile.ts';
import { encodeRecord } from '../counters/record.ts';
import type { MapLink } from '../source-map.ts';
import { cached } from './cache.ts';

export interface Input {
  source: string;
  /** The source in UTF-8, where that is at hand. */
  bytes?: Buffer;
  kind?: ModuleKind;
  link?: MapLink;
  /** What else the code depends on. */
  variant?: string;
}

/** `compile`, through the cache in `folder`. `within` runs the work, if there is any. */
export function compiledOnce(
  folder: string,
  job: Job,
  { source, bytes, kind, link, variant = '' }: Input,
  within: (work: () => Compiled) => Compiled = (work) => work(),
): { outcome: Outcome; code: string; record: Buffer } {
  const sources = [bytes ?? source, link?.json ?? ''];
  const [outcome, code, record] = cached(folder, JSON.stringify(job) + variant, sources, (hash, doNotKeep) => {
    const made = within(() => compile(job, source, kind, link, hash));
    if (made.passing) doNotKeep();
    return [JSON.stringify(made.outcome), made.code, made.record ? encodeRecord(made.record) : Buffer.alloc(0)];
  });
  return { outcome: JSON.parse(outcome), code, record };
}
