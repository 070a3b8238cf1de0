import { project } from '../support/project.js';

export const ODD_NAME = '</script><b>bold</b> & #1 > 100% +';

export const testedProject = () =>
  project({
    'lib/math.js': `exports.sign = (n) => {
  if (n > 0)
    return 'plus';
  return [
    'minus',
  ].join();
};
exports.never = () => {
  return 0;
};
`,
    'lib/text.js': 'exports.upper = (text) => {\n  return text.toUpperCase();\n};\n',
    'test/a.test.js': `const { test } = require('node:test');
const { sign } = require('../lib/math.js');
test('plus', () => { sign(1); });
test(${JSON.stringify(ODD_NAME)}, () => { sign(-1); });`,
    'test/b.test.js': `const { test } = require('node:test');
const { sign } = require('../lib/math.js');
const { upper } = require('../lib/text.js');
test('both', () => { upper(sign(1)); });
for (let i = 0; i < 120; i++) test('upper ' + i, () => { upper('a'); });`,
  });
