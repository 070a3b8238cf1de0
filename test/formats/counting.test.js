import { expect, test } from 'vitest';
import { read, readPacked, write } from '../support/tracefiles.js';
import { clover, cobertura, jacoco, sourceClass } from './samples.js';

/** The records as LCOV has them, without totals. */
async function records(content) {
  const { coverage, damage } = await read(content);
  expect(damage).toEqual([]);
  return write(coverage)
    .match(/^(?:SF|FN|FNDA|BRDA|DA):.*/gm)
    .join(' ');
}

async function origins(content) {
  const found = [];
  await readPacked(content, (_, origin) => found.push(origin));
  return found;
}

test('Cobertura: the classes of a file are one file, and a file without lines is none', async () => {
  const classes = [
    sourceClass('a.cs', '<line number="5" hits="0"/><line number="2" hits="3"/>'),
    sourceClass('empty.cs', ''),
    sourceClass('a.cs', '<line number="5" hits="1"/><line number="7" hits="0"/>'),
  ];
  expect(await records(cobertura(classes.join('')))).toBe('SF:a.cs DA:2,3 DA:5,1 DA:7,0');
});

test('Cobertura: a line that is listed twice has its branches once', async () => {
  const line = (tally) => `<line number="1" hits="1" branch="True" condition-coverage="${tally}"/>`;
  const plain = '<line number="2" hits="1" branch="false" condition-coverage="100%"/>';
  expect(await records(cobertura(sourceClass('a.cs', line('0% (0/3)') + line('67% (2/3)') + plain)))).toBe(
    'SF:a.cs BRDA:1,0,0,1 BRDA:1,0,1,1 BRDA:1,0,2,0 DA:1,2 DA:2,1',
  );
});

test("Cobertura: a method's lines give its start and its calls, and are no lines of the file", async () => {
  const methods = `<method name="f"><lines><line number="4" hits="9"/><line number="3" hits="2"/></lines></method>
    <method name="g" hits="0"><lines><line number="8" hits="1"/></lines></method>
    <method name="abstract"><lines/></method>`;
  expect(await records(cobertura(sourceClass('a.cs', '<line number="4" hits="9"/>', methods)))).toBe(
    'SF:a.cs FN:3,f FN:8,g FNDA:2,f FNDA:0,g DA:4,9',
  );
});

test('JaCoCo: instructions are no counts, and namesakes on one line stay apart', async () => {
  const method = (desc, covered) =>
    `<method name="add" desc="${desc}" line="3"><counter type="LINE" covered="1"/><counter type="METHOD" covered="${covered}"/></method>`;
  const report = jacoco(`<class name="org/shop/Cart" sourcefilename="Cart.kt">${method('()V', 1)}${method('(I)V', 0)}
    <counter type="METHOD" covered="1"/></class>
    <sourcefile name="Cart.kt"><line nr="3" mi="2" ci="7" mb="1" cb="1"/><line nr="4" mi="2" ci="0" mb="0" cb="0"/></sourcefile>`);
  expect(await records(report)).toBe(
    'SF:org/shop/Cart.kt FN:3,add FN:3,Cart.add(I)V FNDA:1,add FNDA:0,Cart.add(I)V BRDA:3,0,0,1 BRDA:3,0,1,0 DA:3,1 DA:4,0',
  );
});

test("JaCoCo: a class that names no file is in its outer class's, or in the one with its lines", async () => {
  const report = jacoco(`<class name="org/shop/A$1"><method name="run" line="3"/></class>
    <class name="org/shop/Helper"><method name="help" line="9"/></class>
    <sourcefile name="A.java"><line nr="3"/></sourcefile><sourcefile name="B.java"><line nr="3"/><line nr="9"/></sourcefile>`);
  expect(await records(report)).toBe(
    'SF:org/shop/A.java FN:3,run FNDA:0,run DA:3,0 SF:org/shop/B.java FN:9,help FNDA:0,help DA:3,0 DA:9,0',
  );
});

test("a section comes with Cobertura's sources, or with JaCoCo's innermost group", async () => {
  const sources = '<source> /a&amp;b\n</source><source/><source><![CDATA[C:\\c]]></source>';
  expect(await origins(cobertura(sourceClass('a', '<line number="1" hits="1"/>'), sources))).toEqual([
    { format: 'cobertura', sources: ['/a&b', 'C:\\c'] },
  ]);
  const pack = '<package name="p"><sourcefile name="A.java"><line nr="1"/></sourcefile></package>';
  const report = `<report name="all"><group name="outer"><group name="inner">${pack}</group>${pack}</group>${pack}</report>`;
  expect((await origins(report)).map(({ group }) => group)).toEqual(['inner', 'outer', 'all']);
});

test('Clover: a condition is two branches, a method is no line, and tests do not count', async () => {
  const report =
    clover(`<package><file name="A.java" path="src/A.java"><line num="1" type="method" signature="f()" count="3"/>
    <line num="2" type="stmt" count="3"/><line num="2" type="cond" truecount="3" falsecount="0"/>
    <line num="2" type="cond" truecount="1" falsecount="2"/></file></package>`).replace(
      '</coverage>',
      '<testproject><file name="T.java"><line num="1" type="stmt" count="1"/></file></testproject></coverage>',
    );
  expect(await records(report)).toBe(
    'SF:src/A.java FN:1,f() FNDA:3,f() BRDA:2,0,0,3 BRDA:2,0,1,0 BRDA:2,1,0,1 BRDA:2,1,1,2 DA:2,3',
  );
});

test("Clover: istanbul's condition has the numbers of taken and missed branches", async () => {
  const file = '<file name="a.js"><line num="2" type="cond" count="5" truecount="2" falsecount="1"/></file>';
  expect(await records(clover(file, '3.2.0'))).toBe('SF:a.js BRDA:2,0,0,1 BRDA:2,0,1,1 BRDA:2,0,2,0 DA:2,5');
});

test.each([
  ['count', 'DA:1,5 DA:2,5 DA:3,4 DA:4,0'],
  ['set', 'DA:1,1 DA:2,1 DA:3,1 DA:4,0'],
])('Go, in %s mode: repeats of a block merge, and a shared line has the busier block', async (mode, lines) => {
  const blocks = ['3.9,4.2 1 0', '1.1,2.5 2 2', '2.5,3.9 1 4', '9.1,9.2 0 0', '1.1,2.5 2 3'];
  const profile = blocks.map((block) => `\nmode: ${mode}\nC:/my app/a.go:${block}`).join('');
  expect(await records(profile)).toBe(`SF:C:/my app/a.go ${lines}`);
});
