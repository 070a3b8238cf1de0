import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, repository } from '../support/project.js';
import { clover, cobertura, jacoco } from './samples.js';

// DASCOV_TEST_SAMPLES names a folder of more files, whose producers count as dascov does.
const folders = [join(repository, 'fixtures/producers'), process.env.DASCOV_TEST_SAMPLES ?? []].flat();
const samples = folders.flatMap((folder) =>
  readdirSync(folder).flatMap((name) => (name.endsWith('.xml') ? [[name, join(folder, name)]] : [])),
);

function totalsOf(text) {
  const { stdout } = project({ 'c.xml': text }).dascov('report c.xml -r totals');
  return Object.fromEntries(Array.from(stdout.matchAll(/^(\w+) .* (\d+\/\d+)$/gm), ([, name, tally]) => [name, tally]));
}

function statedTotals(text) {
  const last = (name) => [...text.matchAll(new RegExp(` ${name}=["'](\\d+)`, 'g'))].at(-1)?.[1];
  const counter = (type) => {
    const [, missed, covered] =
      [...text.matchAll(new RegExp(`type="${type}" missed="(\\d+)" covered="(\\d+)"`, 'g'))].at(-1) ?? [];
    return [covered, Number(missed) + Number(covered)];
  };
  const stated = /<report\b/.test(text)
    ? { Lines: counter('LINE'), Branches: counter('BRANCH'), Functions: counter('METHOD') }
    : /<project\b/.test(text)
      ? { Lines: [last('coveredstatements'), last('statements')] }
      : {
          Lines: [last('lines-covered'), last('lines-valid')],
          Branches: [last('branches-covered'), last('branches-valid')],
        };
  return Object.fromEntries(
    Object.entries(stated).flatMap(([name, tally]) => (tally[1] > 0 ? [[name, tally.join('/')]] : [])),
  );
}

test.each(samples)('%s has the totals that it states', (_, path) => {
  const text = readFileSync(path, 'utf8');
  expect(statedTotals(text)).toHaveProperty('Lines');
  expect(totalsOf(text)).toMatchObject(statedTotals(text));
});

test("without its own totals, PHPUnit's method is a line where no statement follows; OpenClover's never is", () => {
  const file = `<file name="a.php"><line num="2" type="method" name="a" count="0"/>
<line num="3" type="method" name="b" count="1"/><line num="4" type="stmt" count="1"/></file>`;
  expect(totalsOf(clover(file).replace(/ clover="[^"]*"/, '')).Lines).toBe('1/2');
  expect(totalsOf(clover(file)).Lines).toBe('1/1');
});

test('classes that share a line keep their own branches, wherever they stand, and a repeated class counts once', () => {
  const branching = (name, file, tally) =>
    `<class name="${name}" filename="${file}"><lines><line number="7" hits="1" branch="True" condition-coverage="0% (${tally})"/></lines></class>`;
  const classes = [
    ['A', 'a.cs', '2/2'],
    ['B', 'b.cs', '1/2'],
    ['A/c', 'a.cs', '0/4'],
    ['A', 'a.cs', '1/2'],
  ];
  expect(totalsOf(cobertura(classes.map((each) => branching(...each)).join(''))).Branches).toBe('3/8');
});

test("Kover's method ran if any of its instructions did", () => {
  const method = (name, covered) =>
    `<method name="${name}" desc="()V"><counter type="INSTRUCTION" missed="3" covered="${covered}"/></method>`;
  const report = jacoco(`<class name="org/shop/AKt" sourcefilename="A.kt">${method('a', 2)}${method('b', 0)}</class>
<sourcefile name="A.kt"><line nr="1" mi="3" ci="2" mb="0" cb="0"/></sourcefile>`);
  expect(totalsOf(report).Functions).toBe('1/2');
});

test("Go's blocks after a line directive are no damage", () => {
  const profile = `${readFileSync(join(folders[0], 'go-line-directive.out'))}example.com/till/till.go:90.0,2.0 1 1\n`;
  const diff = '--- a/till.go\n+++ b/till.go\n@@ -6 +6 @@\n-\trate--\n+\trate++\n';
  const box = project({ 'c.out': profile, d: diff, 'till.go': readFileSync(join(folders[0], 'till.go')) });
  expect(box.dascov('report c.out --diff d --changed 100')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('(1 of 1)'),
  });
});
