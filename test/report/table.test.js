import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

test('without a terminal, a long list of missed lines is cut and the rest is counted', () => {
  const counts = Array.from({ length: 2000 }, (_, i) => i % 2);
  const { stdout } = project({ 'c.lcov': tracefile('a.js', counts) }).dascov('report c.lcov');
  expect(stdout.split('\n')[2]).toMatch(/50% {2}1, 3, 5, (?:\d+, ){14}35, … 982 more$/);
});
