import { InputError } from '../../basics/messages.ts';
import { READABLE } from '../identify.ts';
import { excerpt } from '../log.ts';
import { type Attributes, type Element, PASSED_OVER, type Reading, type XmlFormat } from './element.ts';

const MAX_DEPTH = 100;
const UNKNOWN: Element = {};

/** Follows a document's elements through the tree of its format. */
export class Walk {
  private readonly formats: readonly XmlFormat[];
  private readonly reading: Reading;
  private readonly stack: Element[] = [];
  private rootName = '';
  /** The roots of the formats that the document may be in. */
  private candidates: Element[] = [];
  private recognized = false;

  constructor(formats: readonly XmlFormat[], reading: Reading) {
    this.formats = formats;
    this.reading = reading;
  }

  get isInside(): boolean {
    return this.stack.length > 0;
  }

  open(name: string, attributes: Attributes): Element {
    const { stack } = this;
    if (stack.length === MAX_DEPTH)
      throw this.reading.log.refusal(`elements are nested past the limit of ${MAX_DEPTH} levels`);
    if (stack.length === 1 && !this.recognized) this.recognize(name);
    const element = stack.length === 0 ? this.openRoot(name, attributes) : this.childOf(stack[stack.length - 1], name);
    stack.push(element);
    element.open?.(attributes);
    return element;
  }

  close(text: string): void {
    this.stack.pop()?.close?.(text);
  }

  /** Refuses a whole document in which no format found anything of its own. */
  checkRecognized(): void {
    if (!this.recognized) throw this.foreign();
  }

  private childOf(parent: Element, name: string): Element {
    const { children } = parent;
    // Nearly all elements are lines, and a comparison costs less than a look-up by a new string.
    const child = name === 'line' ? children?.line : children && Object.hasOwn(children, name) && children[name];
    if (child) return child;
    if (parent === PASSED_OVER) return parent;
    if (name === 'line' && this.recognized) this.reading.log.damaged('a <line> stands where the format has none');
    return UNKNOWN;
  }

  private openRoot(name: string, attributes: Attributes): Element {
    this.rootName = name;
    this.candidates = this.formats.filter(({ root }) => root === name).map((format) => format.describe(this.reading));
    if (this.candidates.length === 0) throw this.foreign();
    for (const root of this.candidates) root.open?.(attributes);
    return UNKNOWN;
  }

  private recognize(child: string): void {
    const root = this.candidates.find(({ children = {} }) => Object.hasOwn(children, child));
    if (!root) return;
    this.stack[0] = root;
    this.recognized = true;
  }

  private foreign(): InputError {
    const kind = /^testsuites?$/.test(this.rootName)
      ? "JUnit's XML, which holds the results of tests and no coverage"
      : `XML of an unknown kind, with the root <${excerpt(this.rootName)}>`;
    return new InputError(`${this.reading.log.name} is ${kind}. ${READABLE}`);
  }
}
