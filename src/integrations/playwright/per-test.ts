import type { RunningTest } from '../../runtime/tests/tracker.ts';
import type { Anchor } from '../../runtime/tools/contract.ts';
import { onlyPerTest } from '../../runtime/tools/contract.ts';

/** Follows the tests of Playwright's runner. */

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

export const currentTest: Anchor = {
  duty: 'tests',
  packages: ['playwright'],
  files: /^lib\/(?:common\/)?globals\.js$/,
  declares: ['function setCurrentTestInfo'],
  hands: '[setCurrentTestInfo,setCurrentlyLoadingFileSuite]',
  replaces: true,
  isNeeded: onlyPerTest,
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
