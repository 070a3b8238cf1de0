/** Makes the pages that Puppeteer drives send their coverage. Its public events come after a page has started to run. */

import { BINDING, LISTENER } from '../../instrument/page/page.ts';
import type { Anchor, Integration } from '../../runtime/tools/contract.ts';
import { requireMethods } from '../../runtime/tools/contract.ts';
import { bidiPages } from './bidi.ts';
import { popups } from './popups.ts';

interface Page {
  exposeFunction(name: string, callback: (message: unknown) => void): Promise<unknown>;
  evaluateOnNewDocument(script: string): Promise<unknown>;
}

const cdpPages: Anchor = {
  duty: 'pages',
  packages: ['puppeteer-core'],
  files: /^lib\/(?:[^/]+\/)*cdp\/Page\.js$/,
  declares: ['class CdpPage'],
  hands: 'CdpPage',
  attach(loader, value) {
    const Class = value as { _create(...values: unknown[]): Promise<Page> };
    requireMethods(Class, 'the class CdpPage', '_create');
    const create = Class._create;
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

export const puppeteer: Integration = {
  name: 'Puppeteer',
  tried: 'Puppeteer 24',
  anchors: [cdpPages, popups, bidiPages],
};
