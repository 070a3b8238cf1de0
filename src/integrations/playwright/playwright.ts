/** Makes the pages that Playwright drives hand in their counts, and follows the tests of its runner. */
import { BINDING, LISTENER } from '../../instrument/page/page.ts';
import type { Host } from '../../runtime/hooks/host-files.ts';
import type { RunningTest } from '../../runtime/tests/tracker.ts';
import { leaveAlone } from '../host.ts';

interface Context {
  exposeFunction(name: string, callback: (message: unknown) => void): Promise<unknown>;
  addInitScript(script: string): Promise<unknown>;
}

interface Playwright {
  _instrumentation?: { addListener?(listener: object): void; runAfterCreateBrowserContext?: unknown };
}

export const playwright: Host = {
  file: /^playwright-core\/index\.js$/,
  line: (_, attach) => `${attach}(module.exports)`,
  attach(loader, value) {
    const { _instrumentation: events } = value as Playwright;
    if (typeof events?.addListener !== 'function') return leaveAlone(loader, 'Playwright');
    const listen = async (context: Context): Promise<void> => {
      try {
        await context.exposeFunction(BINDING, (message) => void loader.receive(message));
        await context.addInitScript(LISTENER);
      } catch {
        // The context has closed, or is used again and has them already.
      }
    };
    // It is awaited, so both are in place before any page. Before 1.45 it has the second name.
    events.addListener({ runAfterCreateBrowserContext: listen, onDidCreateBrowserContext: listen });
  },
};

interface TestInfo {
  titlePath: string[];
  file: string;
  _requireFile?: string;
}

interface FileSuite {
  _requireFile?: string;
  location?: { file: string };
  allTests(): { expectedStatus: string; titlePath(): string[] }[];
}

type Setters = [setTest: (info: TestInfo | null) => void, setSuite: (suite: FileSuite | undefined) => void];

export const playwrightRunner: Host = {
  file: /^playwright\/lib\/(?:common\/)?globals\.js$/,
  compilesIn: /^(?:@playwright\/test|playwright)\//,
  line(source, attach) {
    const names = ['setCurrentTestInfo', 'setCurrentlyLoadingFileSuite'];
    const isKnown = names.every((name) => source.includes(`\nfunction ${name}(`));
    return isKnown ? `[${names}]=${attach}([${names}])` : undefined;
  },
  attach({ tests }, value): Setters {
    const [setTest, setSuite] = value as Setters;
    if (!tests) return [setTest, setSuite];
    let running: RunningTest | undefined;
    let loading: FileSuite | undefined;
    return [
      (info) => {
        tests.end(running);
        // The first title is the file's name.
        running = info ? tests.start(info._requireFile ?? info.file, info.titlePath.slice(1)) : undefined;
        setTest(info);
      },
      (suite) => {
        const file = loading?._requireFile ?? loading?.location?.file;
        const declared = loading?.allTests().filter(({ expectedStatus }) => expectedStatus !== 'skipped') ?? [];
        if (file)
          tests.declare(
            file,
            declared.map((test) => test.titlePath().slice(1)),
          );
        loading = suite;
        setSuite(suite);
      },
    ];
  },
};
