import { XMLParser, XMLValidator } from 'fast-xml-parser';
import coverageLibrary from 'istanbul-lib-coverage';
import reportLibrary from 'istanbul-lib-report';
import reports from 'istanbul-reports';
import { describe, expect, test } from 'vitest';
import { xmlText } from '../../src/report/xml/text.ts';
import { project } from '../support/project.js';

const FILES = ['coverage-final.json', 'coverage-summary.json', 'cobertura-coverage.xml', 'clover.xml'];
const NAMES = ['json', 'json-summary', 'cobertura', 'clover'];
const PROGRAM = `function f(a = 1) {
  if (a) return a && 2;
  return [
    a ? 1 : 2,
  ];
}
const idle = () => 1;
f();
`;

/** Without the time, and what Cobertura's DTD demands or forbids and istanbul does not. */
const comparable = (text) =>
  text.replace(/ (?:timestamp|generated|complexity)="\d+"/g, '').replace(/(<method name="[^"]*").*/g, '$1');

test.each([
  ['one folder', ['src/b.js', 'src/a.js']],
  ['folders side by side', ['src/a/b/x.js', 'src/a-b/x.js', 'src/c/x.js', 'src/a/y.js']],
  ['a folder and those below it', ['src/z.js', 'src/a/x.js', 'src/a.js']],
])("the reports of %s are istanbul's", (_, paths) => {
  const box = project({
    ...Object.fromEntries(paths.map((path, i) => [path, PROGRAM + 'f(0);\n'.repeat(i)])),
    'test.js': paths.map((path) => `require('./${path}');`).join(''),
  });
  box.dascov(`run -n src/ ${NAMES.map((name) => `-r ${name}`).join(' ')} -r teamcity=coverage/teamcity node test.js`);
  const coverageMap = coverageLibrary.createCoverageMap(JSON.parse(box.read('coverage/coverage-final.json')));
  expect(coverageMap.files()).toHaveLength(paths.length);
  const context = reportLibrary.createContext({ coverageMap, dir: box.path('theirs') });
  for (const name of NAMES) reports.create(name, { projectRoot: box.dir }).execute(context);
  reports.create('teamcity', { file: 'teamcity' }).execute(context);
  for (const file of [...FILES, 'teamcity'])
    expect(comparable(box.read(`coverage/${file}`))).toBe(comparable(box.read(`theirs/${file}`)));
});

describe('Cobertura', () => {
  function written(lcov) {
    const { stdout } = project({ 'c.lcov': lcov }).dascov('report c.lcov -r cobertura=- --allow-empty');
    expect(XMLValidator.validate(stdout)).toBe(true);
    return new XMLParser({ ignoreAttributes: false, attributeNamePrefix: '' }).parse(stdout).coverage;
  }

  test('has the attributes of its DTD, and no method twice', () => {
    const { packages } = written('SF:a.js\nFN:1,f\nFN:3,f\nFNDA:2,f\nFNDA:0,f\nDA:2,1\nend_of_record\n');
    const method = (name, rate, line) => ({
      name,
      signature: '()V',
      'line-rate': rate,
      'branch-rate': rate,
      complexity: '0',
      lines: { line },
    });
    expect(packages.package).toMatchObject({ complexity: '0', classes: { class: { complexity: '0' } } });
    expect(packages.package.classes.class.methods.method).toEqual([
      method('f', '1', { number: '1', hits: '2' }),
      method('f@3', '0', { number: '3', hits: '0' }),
    ]);
  });

  test('keeps apart names that are spelled alike', () => {
    const { packages } = written('SF:a.js\nFN:1,a\x01b\nFN:2,a\\x01b\nDA:2,1\nend_of_record\n');
    expect(packages.package.classes.class.methods.method.map(({ name }) => name)).toEqual(['a\\x01b', 'a\\x01b@2']);
  });

  test('has the totals that a producer gave without records', () => {
    expect(written('SF:a.js\nLF:4\nLH:1\nend_of_record\n')).toMatchObject({ 'lines-valid': '4', 'line-rate': '0.25' });
  });
});

test.each([
  ['a&<b>"', 'a&amp;&lt;b&gt;&quot;'],
  ['\0\t\n', '\\x00\\x09\\x0a'],
  ['\ufffe\uffff', '\\ufffe\\uffff'],
  ['\udc00😀\ud800', '\\udc00😀\\ud800'],
])('the name %j is written as XML can hold it', (name, expected) => {
  expect(xmlText(name)).toBe(expected);
});
