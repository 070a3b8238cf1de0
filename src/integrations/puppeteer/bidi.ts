/** Makes the pages that Puppeteer drives over WebDriver BiDi, as it does Firefox's, send their coverage. */

import { BINDING, LISTENER } from '../../instrument/page/page.ts';
import type { Anchor } from '../../runtime/tools/contract.ts';
import { requireMethods } from '../../runtime/tools/contract.ts';
import { noteFailed } from '../../runtime/tools/hooking.ts';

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

export const bidiPages: Anchor = {
  duty: 'pages',
  packages: ['puppeteer-core'],
  files: /^lib\/(?:[^/]+\/)*bidi\/Browser\.js$/,
  declares: ['class BidiBrowser'],
  hands: 'BidiBrowser',
  attach(loader, value) {
    const Class = value as { create(...values: unknown[]): Promise<Browser> };
    requireMethods(Class, 'the class BidiBrowser', 'create');
    const { create } = Class;
    Class.create = async (...values) => {
      const browser = await create.apply(Class, values);
      try {
        browser.connection.on('script.message', ({ channel, data }) => {
          if (channel === BINDING) loader.receive(data.value);
        });
        await browser.connection.send('script.addPreloadScript', PRELOAD);
      } catch (error) {
        noteFailed(loader, 'Puppeteer', 'pages', error);
      }
      return browser;
    };
  },
};
