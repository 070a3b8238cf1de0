// Compares the counts of zod's TypeScript, run as written, with those of each compiler's output.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { countsOf, differences, exact, lossy, mapOf } from '../test/support/compilers.js';
import { importSource, repository } from './source.js';
import { peers } from './workspace.js';

const { instrument } = await importSource('instrument/instrument.ts');
const { packLayout } = await importSource('instrument/layout/packed.ts');
const { detailOf } = await importSource('coverage/from-layout.ts');
const { originalsOf } = await importSource('remap/remap.ts');

const tools = join(repository, 'test/tools');
if (!process.env.DASCOV_TEST_TOOLS && !existsSync(join(tools, 'node_modules')))
  execSync('npm install --no-save --no-audit --no-fund --loglevel=error', { cwd: tools, stdio: 'inherit' });

const root = join(peers, 'zod/src');
const entry = join(root, 'v4/classic/external.ts');

function workload(z) {
  const user = z.object({
    name: z.string().min(2).max(20).trim(),
    email: z.email(),
    age: z.number().int().positive().optional(),
    tags: z.array(z.enum(['a', 'b'])).default([]),
    pet: z.discriminatedUnion('kind', [z.object({ kind: z.literal('cat') }), z.object({ kind: z.literal('dog') })]),
  });
  const schemas = [
    user,
    user.partial().strict(),
    z.union([z.uuid(), z.url(), z.iso.datetime(), z.bigint()]),
    z.tuple([z.string(), z.coerce.number()]).rest(z.boolean()),
    z.record(z.string(), z.date().nullable()),
    z.map(z.string(), z.set(z.number())),
    z.intersection(z.object({ a: z.number() }), z.object({ b: z.string().catch('') })),
    z.string().refine(Boolean).transform(Number).pipe(z.number().multipleOf(2)),
  ];
  const ann = { name: 'Ann', email: 'ann@example.com', pet: { kind: 'cat' } };
  const values = [ann, {}, { a: 1 }, null, '', '4', 'https://example.com', 5n, ['a', '1', true], new Map([['a', 1]])];
  for (const schema of schemas) {
    z.toJSONSchema(schema, { unrepresentable: 'any' });
    for (const { error } of values.map((value) => schema.safeParse(value))) if (error) z.prettifyError(error);
  }
}

/** Runs the workload on what `measure` makes of each file, and gives each file's counts. */
function run(measure) {
  const files = new Map();
  const load = (file) => {
    if (files.has(file)) return files.get(file).module.exports;
    const { code, layout, output } = measure(file);
    const [module, counts] = [{ exports: {} }, new Float64Array(layout.slots)];
    files.set(file, { module, layout: packLayout(layout), counts, output });
    const require = (name) => load(join(dirname(file), name.replace(/\.js$/, '.ts')));
    const wrapped = runInThisContext(`(function (module, exports, require, $dascov) {${code}\n})`);
    wrapped(module, module.exports, require, () => (slot) => void counts[slot]++);
    return module.exports;
  };
  for (const name of Object.keys(globalThis)) if (name.startsWith('__zod')) delete globalThis[name];
  workload(load(entry));
  return files;
}

const compiled = (output) => ({ ...instrument(output.code, { path: 'a.js', engine: 'fast', compiled: true }), output });
const read = (file) => readFileSync(file, 'utf8');
const expected = new Map();
const direct = run((file) => {
  const { code, layout } = instrument(read(file), { path: file, engine: 'fast' });
  return { code: exact.tsc(code).code, layout };
});
for (const [file, { layout, counts }] of direct) expected.set(file, detailOf(layout, counts));

function report(name, files, mapFor) {
  const complain = (file, problem) => console.log(`${file}: ${problem}`);
  const context = { root, selects: () => true, engine: 'fast', warn: complain, lose: complain };
  const before = process.cpuUsage();
  const originals = [...files].flatMap(([file, { layout, counts, output }]) => {
    const map = { json: mapFor(output, file), folder: root, code: output.code };
    return originalsOf({ file: `${file}.js`, layout, map }, counts, context) ?? [];
  });
  const seconds = (process.cpuUsage(before).user / 1e6).toFixed(1);
  const total = originals.reduce((sum, [file]) => sum + countsOf(expected.get(file)).length, 0);
  const different = originals.flatMap(([file, detail]) =>
    differences(expected.get(file), detail).map((each) => ({ file, ...each })),
  );
  const falseHits = different.filter(({ isFalseHit }) => isFalseHit);
  console.log(
    `${name}: ${total} counts, ${different.length} differ, ${falseHits.length} false hits (${seconds} s of CPU)`,
  );
  const faults = name in lossy ? falseHits : different;
  for (const { file, what, count, found } of faults.slice(0, 5))
    console.log(`  ${file} ${what}: ${found}, not ${count}`);
  if (total === 0 || falseHits.length > 0 || faults.length >= total / 1000) process.exitCode = 1;
}

const named = process.argv.slice(2);
const wanted = (name) => named.length === 0 || named.includes(name);
for (const [name, compile] of Object.entries({ ...exact, ...lossy })) {
  // The output of Vite's SSR transform needs its module runner.
  if (!wanted(name) || name.includes('Vite')) continue;
  const compileFile = (file) => {
    const measured = compiled(compile(read(file)));
    // oxc leaves imports as they are.
    return name === 'oxc' ? { ...measured, code: exact.tsc(measured.code).code } : measured;
  };
  report(name, run(compileFile), mapOf);
}
if (wanted('esbuild --bundle')) {
  const options = { bundle: true, format: 'cjs', sourcemap: 'external', treeShaking: false, ignoreAnnotations: true };
  const [map, code] = buildSync({
    entryPoints: [entry],
    outfile: join(root, 'all.js'),
    write: false,
    ...options,
  }).outputFiles;
  report(
    'esbuild --bundle',
    run(() => compiled({ code: code.text })),
    () => map.text,
  );
}
