import { createRequire } from 'node:module';
import type { SaxesParser } from 'saxes';
import { PackedFile } from '../../coverage/packed/file.ts';
import type { Problem } from '../../problems/problem.ts';
import type { Peeked } from '../bytes.ts';
import { excerpt, Log } from '../log.ts';
import { Allowance, conclude, type Reader, type SectionListener } from '../reader.ts';
import { type Decode, decoderFor } from './decode.ts';
import { detached, type Reading, type XmlFormat } from './element.ts';
import { Walk } from './walk.ts';

/** Counted from one start tag to the next, which bounds any tag, text, comment or DOCTYPE between them. */
const MAX_TOKEN_CHARACTERS = 4 * 2 ** 20;
/** Strings of this size die young, where larger ones would wait for a full collection. */
const STEP_BYTES = 2 ** 15;

/** Past its first fault, nothing that a document says can be trusted. */
class Malformed extends Error {}

/** Streams a document through saxes, which checks that it is well-formed and never opens a DTD. */
export class XmlReader implements Reader {
  private readonly parser: SaxesParser;
  private readonly log: Log;
  private readonly allowance: Allowance;
  private readonly decode: Decode;
  private readonly walk: Walk;
  private sections = 0;
  private started = false;
  private broken = false;
  private blankLines = 0;
  private written = 0;
  private lastTagAt = 0;
  /** The text so far of an element that wants it. */
  private text: string | undefined;

  constructor(name: string, onSection: SectionListener, input: Peeked, formats: readonly XmlFormat[]) {
    const saxes: typeof import('saxes') = createRequire(import.meta.url)('saxes');
    this.parser = new saxes.SaxesParser();
    this.log = new Log(name, () => this.blankLines + this.parser.line);
    this.allowance = new Allowance(this.log);
    this.decode = decoderFor(input, this.log);
    const emit: Reading['emit'] = (path, records, origin) => {
      if (path === '' || records.lines.numbers.length === 0) return;
      this.sections++;
      onSection(new PackedFile(detached(path), records), origin);
    };
    this.walk = new Walk(formats, { log: this.log, allowance: this.allowance, emit });
    this.listen();
  }

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length && !this.broken; at += STEP_BYTES) {
      const step = chunk.subarray(at, at + STEP_BYTES);
      this.allowance.earn(step.length);
      this.write(this.decode(step));
    }
  }

  end(cutShort: string | undefined): Problem[] {
    if (!this.broken) this.write(this.decode());
    if (!this.broken) {
      if (cutShort || this.walk.isInside) this.log.damaged(cutShort ?? 'the file is cut short: its XML does not end');
      else if (this.parse(null)) this.walk.checkRecognized();
    }
    while (this.walk.isInside) this.walk.close('');
    return conclude(this.log, this.sections);
  }

  private listen(): void {
    const { parser, walk } = this;
    const addText = (text: string): void => {
      if (this.text !== undefined) this.text += text;
    };
    parser.on('opentag', ({ name, attributes }) => {
      this.lastTagAt = parser.position;
      if (!walk.open(name, attributes).hasText) return;
      // With a listener, the parser would cut out the white space between all other tags too.
      this.text = '';
      parser.on('text', addText);
    });
    parser.on('closetag', () => {
      walk.close(this.text ?? '');
      if (this.text === undefined) return;
      this.text = undefined;
      parser.off('text');
    });
    parser.on('cdata', addText);
    parser.on('doctype', (doctype) => {
      if (doctype.includes('<!ENTITY'))
        throw this.log.refusal('the DOCTYPE declares entities, which no coverage file needs, so the file is refused');
    });
    parser.on('error', ({ message }) => {
      throw new Malformed(message.replace(/^\d+:\d+: |\.$/g, ''));
    });
  }

  private write(decoded: string): void {
    // XML allows nothing before its declaration, but a script that prints one often starts with a blank line.
    const text = this.started ? decoded : decoded.trimStart();
    if (!this.started) this.blankLines += decoded.slice(0, decoded.length - text.length).split('\n').length - 1;
    this.started ||= text !== '';
    this.written += text.length;
    if (this.parse(text) && this.written - this.lastTagAt > MAX_TOKEN_CHARACTERS)
      throw this.log.refusal('a tag, text or comment is over the limit of 4 MiB');
  }

  /** `null` ends the document. Returns whether it is still well-formed. */
  private parse(text: string | null): boolean {
    try {
      this.parser.write(text);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      this.log.damaged(`the XML is damaged, and the rest is left out: ${excerpt(error.message)}`);
      this.broken = true;
    }
    return !this.broken;
  }
}
