import { readdirSync, symlinkSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { project, tracefile } from '../support/project.js';

function bodiesOf(page) {
  return [...page.matchAll(/id="block-\d+">(.*?)</g)].flatMap(([, packed]) =>
    JSON.parse(gunzipSync(Buffer.from(packed, 'base64'))),
  );
}

test('the page is one file, which embeds only sources under the root', () => {
  const paths = ['../secret.c', 'a.c', 'link.c'];
  const box = project({
    'a.c': 'one\r\ntwo\r\n',
    '../secret.c': 'x\ny\n',
    'c.lcov': paths.map((path) => tracefile(path, [1, 0])).join(''),
  });
  symlinkSync('../secret.c', box.path('link.c'));
  box.dascov('report c.lcov -r html');
  expect(readdirSync(box.path('coverage'))).toEqual(['index.html']);
  expect(bodiesOf(box.read('coverage/index.html')).map(({ source }) => source)).toEqual([
    undefined,
    'one\ntwo',
    undefined,
  ]);
});

test('a live run gives the page the columns of what never ran, and why', () => {
  const box = project({ 'a.js': 'function f(a = 1) {\n  if (a) return a || 2;\n}\nf(3);\nconst g = () => 4;' });
  box.dascov('-r html - a.js');
  expect(bodiesOf(box.read('coverage/index.html'))[0]).toMatchObject({
    missed: [
      [1, 15, 1, 16],
      [2, 21, 2, 22],
      [5, 16, 5, 17],
    ],
    notes: [
      [5, 'never called'],
      [1, 'default never used'],
      [2, 'never false'],
      [2, 'branch never taken'],
    ],
  });
});
