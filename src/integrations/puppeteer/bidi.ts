/** Makes the pages that Puppeteer drives over WebDriver BiDi, as it does Firefox's, hand in their counts. */
import { BINDING, LISTENER } from '../../instrument/page/page.ts';
import { logProblem } from '../../problems/log.ts';
import { unmeasured } from '../../problems/problem.ts';
import type { Host } from '../../runtime/hooks/host-files.ts';
import { leaveAlone } from '../host.ts';

interface Browser {
  connection: {
    send(method: string, parameters: object): Promise<unknown>;
    on(event: 'script.message', listener: (message: { channel: string; data: { value?: unknown } }) => void): unknown;
  };
}

/**
 * One script for the whole browser reaches popups too. `exposeFunction` would not do: over BiDi it asks the page
 * for the arguments, and the page may be gone by then.
 */
const PRELOAD = {
  functionDeclaration: `(send) => { Object.defineProperty(globalThis, "${BINDING}", { value: send, configurable: true }); ${LISTENER} }`,
  arguments: [{ type: 'channel', value: { channel: BINDING } }],
};

export const puppeteerBidi: Host = {
  file: /^puppeteer-core\/lib\/(?:[^/]+\/)*bidi\/Browser\.js$/,
  line: (_, attach) => `${attach}(typeof BidiBrowser==="function"&&BidiBrowser)`,
  attach(loader, value) {
    const Class = value as { create?(...values: unknown[]): Promise<Browser> };
    const { create } = Class;
    if (typeof create !== 'function') return leaveAlone(loader, 'Puppeteer');
    Class.create = async (...values) => {
      const browser = await create.apply(Class, values);
      try {
        browser.connection.on('script.message', ({ channel, data }) => {
          if (channel === BINDING) loader.receive(data.value);
        });
        await browser.connection.send('script.addPreloadScript', PRELOAD);
      } catch (error) {
        const text = `the pages of a browser that Puppeteer drives cannot send their coverage: ${error}`;
        logProblem(loader.settings.folder, unmeasured(text));
      }
      return browser;
    };
  },
};
