import type { Node } from 'oxc-parser';
import { increment, marked, prologue, variablesOf } from '../counters.ts';
import { Insertions } from '../maps/insertions.ts';
import { hasStaticName, leadingChild, takesName } from '../syntax/flow.ts';
import { skipTrivia } from '../syntax/positions.ts';

/** `slot` already counts exactly the times that the node starts to run. A map by node would take a fifth of the time. */
type Counted = Node & { slot?: number };

/** Hands out slots and writes their counters into the source. No rewrite adds a line. `c` is the counting function. */
export class Rewrite {
  slots = 0;
  /** Set while in code that an import cycle can run before the prologue. */
  early = false;
  private everEarly = false;
  private hasVariables = false;
  private quoted = { start: 0, end: 0 };
  private readonly source: string;
  private readonly counters: string;
  private readonly insertions = new Insertions();
  private readonly prologue: number;

  constructor(source: string, counters: string, prologueAt: number) {
    this.source = source;
    this.counters = counters;
    // At the very end of the source, a line comment may still be open.
    this.prologue = this.insertions.open(prologueAt, prologueAt === source.length ? '\n' : '');
  }

  slotOf(node: Counted): number | undefined {
    return node.slot;
  }

  share(node: Node, slot: number): number {
    for (let first: Counted | null | undefined = node; first; first = leadingChild(first)) first.slot = slot;
    return slot;
  }

  /**
   * `a()⏎b()` → `a();c(0);⏎b()`. The counter follows the statement before its own, which leaves the
   * columns of its own as they were: `assert.ok` and snapshot tools find their call by column.
   */
  between(at: number): number {
    if (at > this.quoted.start && at < this.quoted.end) {
      // After a statement that a line break ends, a block can stand only past that break.
      const place = this.source[at - 1] === '{' ? at : skipTrivia(this.source, at);
      this.insertions.open(place, this.mark(`{${this.next()}}`));
    } else this.insertions.open(at, `;${this.next()};`);
    return this.slots - 1;
  }

  /**
   * `assert(all(() => { a() }))` → `assert(all(() => {{c(0)} a() }))`. Node.js quotes a failed assertion's first
   * line, and gives up at a semicolon. Version 26 then throws a TypeError in the assertion's place.
   */
  avoidSemicolons(start: number, end: number): void {
    if (start >= this.quoted.end || end <= this.quoted.start) this.quoted = { start, end };
  }

  /** `if (x) {…}` → `if (x) {;c(0);…}` and `if (x) a()` → `if (x) {;c(0);a()}` */
  body(node: Node): number {
    if (node.type === 'BlockStatement') return this.share(node, this.between(node.start + 1));
    this.insertions.open(node.start, this.mark('{'));
    // V8's own coverage has a block for what follows a `do`, unless that is the last statement between braces.
    this.insertions.close(node.end, this.mark(node.type === 'DoWhileStatement' ? ';0}' : '}'));
    return this.share(node, this.between(node.start));
  }

  /** `if (x) {…}` → `if (x) {…}else{c(0)}` */
  missingElse(statement: Node): number {
    this.insertions.close(statement.end, this.mark(`else{${this.next()}}`));
    return this.slots - 1;
  }

  /** `a` → `(c(0),a)`. A function keeps the name that it would be given: `(c(0),{"f":() => {}}["f"])`. */
  expression(node: Node, name?: string): number {
    const shared = this.slotOf(node);
    if (shared !== undefined) return shared;
    const key = name !== undefined && takesName(node) ? namingKey(name, node) : '';
    const [before, after] = key ? [`{${key}:`, `}[${quote(name ?? '')}]`] : this.ownParentheses(node);
    this.insertions.open(node.start, `(${this.next()},${before && this.mark(before)}`);
    this.insertions.close(node.end, this.mark(`${after})`));
    return this.share(node, this.slots - 1);
  }

  /** `let a = 1, { b } = o` → `let a = 1, {}=!c(0),{ b } = o`, so that V8's errors still speak of `o`. */
  beforeDeclarator(declarator: Node, init: Node): number {
    this.insertions.open(declarator.start, this.mark(`{}=!${this.next()},`));
    return this.share(init, this.slots - 1);
  }

  /** `[key] = () => {}` → `#c_0=c(0);[key] = () => {}`, as the name is not known until the class is made. */
  beforeField(start: number, isStatic: boolean): number {
    const field = `${isStatic ? 'static ' : ''}#${this.counters}_${this.slots}`;
    this.insertions.open(start, this.mark(`;${field}=${this.next()};`));
    return this.slots - 1;
  }

  /** Puts any text around a node. Returns the last slot that the text has asked a counter for. */
  around(node: Pick<Node, 'start' | 'end'>, before: (count: () => string) => string, after: string): number {
    this.wrap(
      node,
      before(() => this.next()),
      after,
    );
    return this.slots - 1;
  }

  newSlot(): number {
    return this.slots++;
  }

  count(slot: number): string {
    this.everEarly ||= this.early;
    return increment(this.counters, slot, this.early);
  }

  wrap({ start, end }: Pick<Node, 'start' | 'end'>, before: string, after: string): void {
    this.insertions.open(start, this.mark(before));
    if (after) this.insertions.close(end, this.mark(after));
  }

  /** The names of two variables of the whole file. */
  variables(): [string, string] {
    this.hasVariables = true;
    return variablesOf(this.counters);
  }

  /** `t ? a : b` → `((t)?(c(0),1):(c(1),0)) ? a : b`, which leaves the arms as they are. */
  inTest({ test, consequent, alternate }: Extract<Node, { type: 'ConditionalExpression' }>): void {
    this.around(test, () => '((', `)?(${this.next()},1):(${this.next()},0))`);
    this.share(consequent, this.slots - 2);
    this.share(alternate, this.slots - 1);
  }

  /** `a` → `(c(0)?0:a)`. React Compiler gives up a component that has a comma in a default, and Turbopack runs it last. */
  asChoice(node: Node): void {
    this.share(
      node,
      this.around(node, (count) => `(${count()}?0:`, ')'),
    );
  }

  /** Ends what relied on a line break, which an inserted `)` would join to the next line. */
  terminate(at: number): void {
    if (this.source[at - 1] !== ';') this.insertions.close(at, this.mark(';'));
  }

  finish(): ReturnType<Insertions['apply']> {
    this.insertions.extend(this.prologue, prologue(this.counters, this.slots, this.everEarly));
    if (this.hasVariables) this.insertions.extend(this.prologue, this.mark(`var ${this.variables().join()};`));
    return this.insertions.apply(this.source);
  }

  /** V8 compiles a function that follows a parenthesis at once, and its coverage then has no name for it. */
  private ownParentheses(node: Node): [string, string] {
    return this.source[node.start - 1] === '(' && takesName(node) ? ['(', ')'] : ['', ''];
  }

  private next(): string {
    return this.count(this.newSlot());
  }

  private mark(text: string): string {
    return marked(this.counters, text);
  }
}

/**
 * V8 names the value of a computed key after making it, over any static member called `name`. So the key is
 * computed only for `__proto__`, which would otherwise set the prototype.
 */
function namingKey(name: string, value: Node): string {
  if (name !== '__proto__') return quote(name);
  return hasStaticName(value) ? '' : `[${quote(name)}]`;
}

function quote(text: string): string {
  return JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
