/**
 * Gives an original's own layout the counts of the code that was compiled from it. So its totals depend on its
 * text alone, its ignore hints hold, and a compiler's helpers have nowhere to be counted.
 */

import type { Detail, Span } from '../coverage/model.ts';
import type { BranchLayout, Layout } from '../instrument/layout/layout.ts';
import { parse } from '../instrument/syntax/parse.ts';
import { Component, isSveltePath } from './components.ts';
import { matchDecisions } from './decisions.ts';
import { Evidence, isWithin } from './evidence.ts';
import { type GeneratedCode, Tree } from './generated.ts';
import type { Mappings } from './mappings.ts';
import { Pairing } from './pairing.ts';
import { countOf, inferCounts, type Starts, type Step, stepsOf } from './runs.ts';
import type { Script } from './source-layout.ts';
import { pairFromNames, type Template, waysOfTests, withTemplate } from './template.ts';
import type { Part } from './untraced.ts';

interface Compiled {
  generated: GeneratedCode;
  mappings: Mappings;
  /** Whether the code was compiled from this original as it loaded, and so is no bundle. */
  isAlone: boolean;
}

/** `isTraced` takes the doubt back, whatever the file's other forms say. */
export type OnUntraced = (part: Part, span: Span, isTraced?: boolean) => void;

function paired(script: Script, { generated, mappings, isAlone }: Compiled): [Tree, Pairing] {
  const program = script.program ?? parse(script.text, script.path).program;
  if (script.blocks || isSveltePath(script.path)) {
    const component = new Component(script, program);
    const own = mappings.where((line, column) => component.holds(line, column));
    return [component, component.pairWith(generated, new Evidence(own, component, generated), mappings, isAlone)];
  }
  const original = new Tree(script.text, stepsOf(program));
  const pairing = new Pairing(original, generated, new Evidence(mappings, original, generated));
  pairing.carryCounts();
  return [original, pairing];
}

/** Throws a ParseError for an original that only Babel can read. */
export function match(layout: Layout, script: Script, compiled: Compiled, onUntraced: OnUntraced): Detail {
  return countsFrom(layout, paired(script, compiled), compiled.generated, onUntraced);
}

/** Adds the counts of a component's markup to those of its script. */
export function matchTemplate(
  detail: Detail,
  template: Template,
  { generated, mappings }: Compiled,
  onUntraced: OnUntraced,
): Detail {
  const { text, path, program = parse(text, path).program } = template.script;
  // The expressions of the list run in any order, and any number of times.
  const starts: Starts = (_, { parent }) => (parent?.parent?.node === program ? 'apart' : undefined);
  const original = new Tree(text, stepsOf(program, { starts }));
  const own = mappings.where((line, column) =>
    template.expressions.some((each) => isWithin(original.offset(line, column), each)),
  );
  const pairing = new Pairing(original, generated, new Evidence(own, original, generated));
  pairFromNames(original, generated, pairing.evidence);
  pairing.carryCounts();
  const ways = waysOfTests(template, generated, pairing.evidence);
  for (const [at, { span }] of template.tests.entries()) onUntraced('branch', span, !!ways[at]);
  return withTemplate(detail, countsFrom(template.layout, [original, pairing], generated, onUntraced), template, ways);
}

function countsFrom(
  layout: Layout,
  [original, pairing]: [Tree, Pairing],
  generated: GeneratedCode,
  onUntraced: OnUntraced,
): Detail {
  inferCounts(original.steps);
  const count = (step: Step | undefined): number => (step ? countOf(step.run) : 0);

  const traced = (part: Part, span: Span, step: Step | undefined, known = count(step)): number => {
    if (known === 0 && step && pairing.isInDoubt(step)) onUntraced(part, span);
    return known;
  };
  const waysOf = ({ span }: BranchLayout): number[] => {
    const step = original.at(span);
    if (step?.node.type !== 'IfStatement') return [0, 0];
    const { consequent, alternate } = step.node;
    const taken = original.stepOf(consequent);
    // Whatever reached the next statement, and not through the consequent, went past it.
    const passed = taken?.run.count === undefined ? 0 : Math.max(count(step.next) - taken.run.count, 0);
    return pairing.ways.get(step.node) ?? [count(taken), alternate ? count(original.stepOf(alternate)) : passed];
  };
  const armsOf = (branch: BranchLayout): number[] => {
    if (branch.kind !== 'if')
      return branch.arms.map(({ span }) => (span ? traced('branch', span, original.at(span)) : 0));
    const [taken, passed] = waysOf(branch);
    // The first arm of an `if` has the span of the whole statement.
    const isFirst = (span: Span | null): boolean => span?.[0] === branch.span[0] && span[1] === branch.span[1];
    const step = original.at(branch.span);
    const isPaired = !!step && pairing.ways.has(step.node);
    return branch.arms.map(({ span }) => {
      const known = isFirst(span) ? taken : passed;
      // Arms that add up to the count of their `if` leave no doubt.
      const isOpen = !isPaired && step && (taken + passed < count(step) || pairing.isInDoubt(step));
      if (known === 0 && isOpen) onUntraced('branch', span ?? branch.span);
      return known;
    });
  };

  const onUnpaired = (span: Span): void => {
    const step = original.at(span);
    if (step && (count(step) > 0 || pairing.isInDoubt(step))) onUntraced('condition', span);
  };

  return {
    decisions:
      layout.decisions && matchDecisions(layout.decisions, [original, generated], pairing.evidence, onUnpaired),
    statements: layout.statements.map(({ span }) => ({
      span,
      count: traced('statement', span, original.statementAt(span)),
    })),
    functions: layout.functions.map(({ slot: _, ...fn }) => ({
      ...fn,
      count: traced('function', fn.body, original.at(fn.body)),
    })),
    branches: layout.branches.map((branch) => {
      const counts = armsOf(branch);
      return { ...branch, arms: branch.arms.map(({ span }, i) => ({ span, count: counts[i] })) };
    }),
  };
}
