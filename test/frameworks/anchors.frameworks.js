// As test/integrations/anchors.test.js, for the tools that only the slow tests install.
import { describe, test } from 'vitest';
import { expectHookedWhenReformatted, expectNamedWhenBroken, IN_FRAMEWORKS } from '../support/anchors.js';
import { installed } from '../support/install.js';

describe.each(IN_FRAMEWORKS)('$name', (row) => {
  test('is named once a name that dascov needs is changed', () => expectNamedWhenBroken(row, installed(row.packages)));
  test('is hooked however it is formatted', () => expectHookedWhenReformatted(row, installed(row.packages)));
});
