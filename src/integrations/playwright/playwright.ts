/** Makes the pages that Playwright drives send their coverage. */
import { BINDING, LISTENER } from '../../instrument/page/page.ts';
import type { Loader } from '../../runtime/loader.ts';
import { type Anchor, type Integration, type Method, requireMethods } from '../../runtime/tools/contract.ts';
import { currentTest } from './per-test.ts';

interface Context {
  exposeFunction(name: string, callback: (message: unknown) => void): Promise<unknown>;
  addInitScript(script: string): Promise<unknown>;
}

interface Playwright {
  chromium?: object;
  _instrumentation?: { addListener?(listener: object): void };
}

const listening = new WeakSet<Context>();
const wrapped = new WeakSet<object>();

async function listen(loader: Loader, context: Context): Promise<void> {
  try {
    await context.exposeFunction(BINDING, (message) => void loader.receive(message));
    await context.addInitScript(LISTENER);
  } catch {
    // The context has closed, or is used again and has them already.
  }
  listening.add(context);
}

/** Lets `action` finish with what each of these methods gives, before their caller gets it. */
function afterCalls<Result>(instance: object, names: string[], action: (result: Result) => unknown): void {
  const prototype: Record<string, Method> = Object.getPrototypeOf(instance);
  for (const name of names) {
    const original = prototype[name];
    if (wrapped.has(original)) continue;
    prototype[name] = async function (...values) {
      const result = await original.apply(this, values);
      await action(result as Result);
      return result;
    };
    wrapped.add(prototype[name]);
  }
}

const contexts: Anchor = {
  duty: 'pages',
  packages: ['playwright-core'],
  files: /^index\.js$/,
  hands: 'module.exports',
  attach(loader, value) {
    const { chromium = {}, _instrumentation: events } = value as Playwright;
    const launchers = ['launch', 'connect', 'connectOverCDP'];
    requireMethods(chromium, 'playwright.chromium', ...launchers, 'launchPersistentContext');
    const listenOnce = (context: Context): unknown => listening.has(context) || listen(loader, context);
    afterCalls(chromium, launchers, (browser: object) => afterCalls(browser, ['newContext'], listenOnce));
    afterCalls(chromium, ['launchPersistentContext'], listenOnce);
    // This private event also tells of the contexts that no public method makes, such as those that the runner uses
    // again. Before 1.45 it has the second name.
    const onContext = (context: Context): unknown => listen(loader, context);
    events?.addListener?.({ runAfterCreateBrowserContext: onContext, onDidCreateBrowserContext: onContext });
  },
};

export const playwright: Integration = {
  name: 'Playwright',
  tried: 'Playwright 1.66',
  anchors: [contexts, currentTest],
  compilesIn: /^(?:@playwright\/test|playwright)\//,
};
