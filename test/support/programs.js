// Random programs that always end, over all the syntax that counters go into. They report through `log`.
import fc from 'fast-check';

const shaped = (parts, ...shapes) =>
  fc.tuple(fc.constantFrom(...shapes), ...parts).map(([shape, ...values]) => shape(...values));

const hint = fc.oneof(
  { weight: 12, arbitrary: fc.constant('') },
  fc.constantFrom(
    '/* istanbul ignore next */',
    '/* istanbul ignore if */',
    '/* istanbul ignore else */',
    '/* v8 ignore next */',
  ),
);
const atom = fc.constantFrom(
  '0',
  '1',
  'a',
  'b',
  'null',
  'undefined',
  'a++',
  '(b = !b)',
  '"s"',
  '/r/',
  'log(a)',
  'log(b)',
  'b?.x',
  '[a][a].x',
);
const end = fc.constantFrom(';', ';\n', '\n');

const { list } = fc.letrec((tie) => {
  const [e, s, l] = [tie('expression'), tie('statement'), tie('list')];
  const depth = { maxDepth: 5, depthIdentifier: 'program', depthSize: 'large' };
  const compound = fc.oneof(
    shaped(
      [e, e, e],
      (x, y) => `(${x} && ${y})`,
      (x, y, z) => `((${x}) || ${y} && ${z})`,
      (x, y) => `(${x} ?? ${y})`,
      (x, y, z) => `(${x} ? ${y} : ${z})`,
      (x, y) => `log(${x}, ${y})`,
      (x, y) => `((p = ${x}) => ${y})()`,
      (x, y) => `[1, 2].map(({ q = ${x} }) => (${y})).length`,
      (x) => `\`\${${x}}\``,
    ),
    shaped(
      [e, l, hint],
      (x, body) => `(function (p) { 'use strict'\n${body} return p })(${x})`,
      (x, body, h) =>
        `new (class { ${h} f = ${x}\n static g = () => 1; [a] = () => 2\n ${h} #m() { ${body} } constructor() { this.#m() } })().f`,
      (x, body, h) => `({ ${h} get k() { ${body} return 1 }, ${h} v: () => ${x} }).k`,
      (x, body) => `[...(function* () { yield 1; ${body} yield (${x}) })()].length`,
    ),
  );
  return {
    expression: fc.tuple(hint, fc.oneof(depth, atom, compound)).map((parts) => parts.join('')),
    statement: fc
      .tuple(
        hint,
        fc.oneof(
          depth,
          shaped([atom, end], (x, stop) => `log(${x})${stop}`),
          shaped(
            [e, e, end],
            (x, y, stop) => `a = ${x} || ${y}${stop}`,
            (x, y, stop) => `var v = ${x}, f = () => 1, { w = ${y} } = a, u${stop}`,
            (x, y, stop) => `var g = function () {}, t = ${x} ? 1 : ${y}${stop}`,
            (x, _, stop) => `if (${x}) throw 1${stop}`,
          ),
          shaped(
            [e, s, s],
            (x, one) => `if (${x}) ${one}`,
            (x, one, two) => `if (${x}) { ${one} } else ${two}`,
            (x, one) => `for (const i of [1, ${x}]) ${one}`,
            (_, one) => `for (let i = 0, n = () => 2; i < n(); i++) ${one}`,
            (_, one) => `do ${one} while (0)\n`,
          ),
          shaped(
            [e, l, l, hint],
            (x, one, two, h) => `switch (${x}) { case 0: ${one} ${h} case (1): break; default: ${two} }`,
            (_, one, two) => `try { ${one} } catch { ${two} } finally { log(0) }`,
            (x, one, two) =>
              `void (() => { out: for (const i in [0, 0]) { if (${x}) continue out\n ${one} if (a) { break }\n${two} } })();`,
            (x, one, two) => `void function () { ${one} if (${x}) return\n function h() {}\n ${two} }();`,
          ),
        ),
      )
      .map((parts) => parts.join('')),
    list: fc.array(s, { maxLength: 3 }).map((statements) => statements.join('')),
  };
});

export const programs = fc.tuple(list, list).map(([one, two]) => `var a = 0, b = 1\ntry { ${one} } catch {}\n${two}`);

const TYPED = [
  ['log(a)', 'log!(a as any)'],
  ['log(b)', 'log<unknown>(b as any)'],
  ['(p = ', '(p: unknown = '],
  ['function (p) {', 'function <T>(p: T): T {'],
  ['var v =', 'var v: unknown ='],
  ['f = () => 1,', 'f = ((): number => 1) satisfies object,'],
  ['function h() {}', 'type H = 1; function h(): void {}'],
  ...[' && ', ' || ', ' ? ', ' : ', ' else '].map((word) => [word, `\n${word}`]),
  ...[' && ', ' ?? ', '{ ', ') { '].map((word) => [word, `${word}\n`]),
];

/** The same programs with types and other line breaks here and there. */
export const typedPrograms = fc
  .tuple(programs, fc.array(fc.boolean(), { minLength: 7, maxLength: 13 }))
  .map(([program, choices]) => {
    let turn = 0;
    const vary = (text, [from, to]) => text.replaceAll(from, () => (choices[turn++ % choices.length] ? to : from));
    return TYPED.reduce(vary, program);
  });
