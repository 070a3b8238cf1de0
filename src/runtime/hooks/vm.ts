/** Project files that a program runs through `node:vm`, as module loaders of its own do. */

import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Context, Script, ScriptOptions } from 'node:vm';
import { existsSync, readBytes } from '../../basics/disk.ts';
import { isSourcePath } from '../../basics/paths.ts';
import { realPath, spelled } from '../../basics/spelling.ts';
import { IS_WINDOWS } from '../../basics/windows.ts';
import { isInstrumented, RUNTIME } from '../../instrument/counters.ts';
import { languageOf } from '../../instrument/syntax/parse.ts';
import { shareRuntime } from '../counters/contexts.ts';
import type { Loader } from '../loader.ts';
import { isOwnLoad } from '../original-built-ins.ts';
import { prepare } from '../prepare.ts';

type Options = (ScriptOptions & { parsingContext?: Context; identifier?: string }) | string | undefined;

/** What to compile in the given code's place, and what to do just before it runs. */
interface Plan {
  code: string;
  beforeRun(context?: Context): void;
}

const vm = process.getBuiltinModule('node:vm');
const measured = new Set<string>();
const OPENS_FUNCTION = /(?:\)|=>)\s*\{\s*(?:["']use strict["'];?\s*)?$/;

export function wasMeasuredInVm(file: string): boolean {
  return measured.size > 0 && measured.has(spelled(file));
}

function projectFile(loader: Loader, options: Options): string | undefined {
  const name = typeof options === 'string' ? options : (options?.filename ?? options?.identifier);
  if (typeof name !== 'string' || isOwnLoad() || !isSourcePath(name)) return undefined;
  const path = name.startsWith(IS_WINDOWS ? 'file://' : 'file:///')
    ? fileURLToPath(name)
    : isAbsolute(name)
      ? name
      : resolve(name);
  const file = loader.mayChange(path) && existsSync(path) && realPath(path);
  return file && loader.ledger.covers(file) ? file : undefined;
}

/**
 * A file is measured as the body of a function alone. At the top of a script, counters would add a global to the
 * program's context, and could change the value that the script ends with.
 */
function planFor(loader: Loader, code: unknown, options: Options, isBody: boolean): Plan | undefined {
  if (typeof code !== 'string') return undefined;
  if (isInstrumented(code) || code.includes(`${RUNTIME}.hook(`))
    return { code, beforeRun: (context) => context && shareRuntime(context) };
  const file = projectFile(loader, options);
  const source = file && readBytes(file)?.toString();
  if (!file || !source) return undefined;
  const { ledger } = loader;
  const at = code.indexOf(source);
  // It may be a compiler's output, or only borrow the name of a file that is measured.
  if (at < 0) return { code, beforeRun: () => ledger.expect(file) };

  const keepsBytecode = typeof options === 'object' && (options.cachedData || options.produceCachedData);
  const fits = (isBody || OPENS_FUNCTION.test(code.slice(0, at))) && !keepsBytecode && languageOf(file) === 'js';
  if (!fits) return { code, beforeRun: () => ledger.lose(file, 'the program ran it as a script through node:vm') };
  measured.add(file);
  return {
    code: code.slice(0, at) + (prepare(loader, { file, source })?.code ?? source) + code.slice(at + source.length),
    beforeRun: (context) => context && shareRuntime(context),
  };
}

function withPlan(script: Script, { beforeRun }: Plan): Script {
  for (const name of ['runInThisContext', 'runInContext'] as const) {
    const run = script[name] as (...values: unknown[]) => unknown;
    const value = (...values: unknown[]): unknown => {
      const [context] = values as [Context];
      beforeRun(name === 'runInContext' && context && vm.isContext(context) ? context : undefined);
      return run.apply(script, values);
    };
    Reflect.defineProperty(script, name, { value, writable: true, configurable: true });
  }
  return script;
}

export function hookVm(loader: Loader): void {
  const { Script } = vm;
  const replace = <T extends object>(name: string, original: T, traps: ProxyHandler<T>): unknown =>
    Reflect.set(vm, name, new Proxy(original, traps));

  replace('Script', Script, {
    construct(_, values: [string, Options], target) {
      const plan = planFor(loader, values[0], values[1], false);
      if (!plan) return Reflect.construct(Script, values, target);
      return withPlan(Reflect.construct(Script, [plan.code, values[1]], target), plan);
    },
  });
  Reflect.defineProperty(Script.prototype, 'constructor', { value: vm.Script });

  for (const name of ['runInThisContext', 'runInContext', 'runInNewContext'] as const) {
    replace(name, vm[name] as (...values: unknown[]) => unknown, {
      apply(run, self, values: unknown[]) {
        const given = values[name === 'runInThisContext' ? 1 : 2] as Options;
        const plan = planFor(loader, values[0], given, false);
        if (!plan) return Reflect.apply(run, self, values);
        const options = typeof given === 'string' ? { filename: given } : given;
        const script = withPlan(new Script(plan.code, options), plan);
        return name === 'runInThisContext' ? script[name](options) : script[name](values[1] as Context, options);
      },
    });
  }

  replace('compileFunction', vm.compileFunction, {
    apply(compile, self, values: [string, string[], Options]) {
      const [code, parameters, options] = values;
      const plan = planFor(loader, code, options, true);
      plan?.beforeRun(typeof options === 'object' ? options?.parsingContext : undefined);
      return Reflect.apply(compile, self, plan ? [plan.code, parameters, options] : values);
    },
  });

  if (!vm.SourceTextModule) return;
  replace('SourceTextModule', vm.SourceTextModule, {
    construct(Module, values: [string, (Options & { context?: Context })?], target) {
      const [code, options] = values;
      if (typeof code === 'string' && isInstrumented(code)) {
        if (options?.context) shareRuntime(options.context);
      } else {
        const file = projectFile(loader, options);
        if (file) loader.ledger.expect(file);
      }
      return Reflect.construct(Module, values, target);
    },
  });
}
