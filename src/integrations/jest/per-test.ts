/** Follows the tests of one Jest test file, through the events that jest-circus sends to its environment. */
import type { RunningTest, TestTracker } from '../../runtime/tests/tracker.ts';
import type { Block, Environment, Runtime, TestEntry } from './shapes.ts';

function namesOf(test: TestEntry): string[] {
  const names: string[] = [];
  for (let at: TestEntry | undefined = test; at?.parent; at = at.parent) names.unshift(at.name);
  return names;
}

function isSkippedByAuthor(test: TestEntry | undefined): boolean {
  return !!test && (test.mode === 'skip' || isSkippedByAuthor(test.parent));
}

function hasConcurrent({ children }: Block): boolean {
  return children.some((child) => ('children' in child ? hasConcurrent(child) : child.concurrent));
}

export function followTests(
  tests: TestTracker,
  file: string,
  environment: Environment,
  runtime: Runtime,
  major: number,
): void {
  const running = new Map<TestEntry, RunningTest>();
  let isPartial = false;
  let isOneUnit = false;
  tests.setScope(file);

  const theirs = environment.handleTestEvent?.bind(environment);
  environment.handleTestEvent = (event, state) => {
    const { name, test } = event;
    // Jest 29 starts the bodies of concurrent tests before it announces any.
    if (name === 'run_start') isOneUnit = major < 30 && hasConcurrent(state.rootDescribeBlock);
    else if (name === 'run_finish' && !isPartial) tests.finishFile(file);
    else if (test && name === 'test_start' && !isOneUnit) running.set(test, tests.start(file, namesOf(test)));
    else if (test && /^test_(?:done|skip|todo)$/.test(name)) tests.end(running.get(test));
    if (name === 'test_skip' && !isSkippedByAuthor(test)) isPartial = true;
    if (name === 'test_fn_failure' || name === 'hook_failure' || name === 'error') isPartial = true;
    return theirs?.(event, state);
  };

  const { teardown } = runtime;
  runtime.teardown = () => {
    tests.setScope(undefined);
    return teardown.call(runtime);
  };
}
