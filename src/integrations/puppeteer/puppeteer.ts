/** Makes the pages that Puppeteer drives hand in their counts. */
import { BINDING, LISTENER } from '../../instrument/page/page.ts';
import type { Host } from '../../runtime/hooks/host-files.ts';
import { leaveAlone } from '../host.ts';

interface Page {
  exposeFunction(name: string, callback: (message: unknown) => void): Promise<unknown>;
  evaluateOnNewDocument(script: string): Promise<unknown>;
}

export const puppeteer: Host = {
  file: /^puppeteer-core\/lib\/(?:[^/]+\/)*cdp\/Page\.js$/,
  line: (_, attach) => `${attach}(typeof CdpPage==="function"&&CdpPage)`,
  attach(loader, value) {
    const Class = value as { _create?(...values: unknown[]): Promise<Page> };
    const create = Class._create;
    if (typeof create !== 'function') return leaveAlone(loader, 'Puppeteer');
    Class._create = async (...values) => {
      const page = await create.apply(Class, values);
      try {
        await page.exposeFunction(BINDING, (message) => void loader.receive(message));
        await page.evaluateOnNewDocument(LISTENER);
      } catch {
        // The page has closed.
      }
      return page;
    };
  },
};
