/**
 * Puppeteer makes a page for a popup only when asked, and by then the popup has run. So dascov attaches a session
 * of its own while the popup still waits for its debugger.
 */

import { BINDING, LISTENER } from '../../instrument/page/page.ts';
import type { Loader } from '../../runtime/loader.ts';
import type { Anchor } from '../../runtime/tools/contract.ts';
import { prototypeOf, requireMethods } from '../../runtime/tools/contract.ts';

interface TargetInfo {
  type: string;
  openerId?: string;
}

interface Session {
  send(method: string, ...rest: unknown[]): Promise<unknown>;
  on(event: 'Runtime.bindingCalled', listener: (call: { name: string; payload: string }) => void): unknown;
  target(): { _getTargetInfo(): TargetInfo };
  connection(): { createSession(target: TargetInfo): Promise<Session> };
}

function popupOf(session: Session): TargetInfo | undefined {
  try {
    const info = session.target()._getTargetInfo();
    return info.type === 'page' && info.openerId ? info : undefined;
  } catch {
    // The session has no target.
    return undefined;
  }
}

async function listen(loader: Loader, session: Session, popup: TargetInfo): Promise<void> {
  const own = await session.connection().createSession(popup);
  own.on('Runtime.bindingCalled', ({ name, payload }) => name === BINDING && loader.receive(payload));
  // A popup that has no process yet answers only once it runs.
  Promise.allSettled([
    own.send('Page.enable'),
    own.send('Runtime.enable'),
    own.send('Runtime.addBinding', { name: BINDING }),
    own.send('Page.addScriptToEvaluateOnNewDocument', { source: LISTENER, runImmediately: true }),
  ]);
}

export const popups: Anchor = {
  duty: 'pages',
  packages: ['puppeteer-core'],
  files: /^lib\/(?:[^/]+\/)*cdp\/(?:Cdp|CDP)Session\.js$/,
  declares: ['class CdpCDPSession'],
  hands: 'CdpCDPSession',
  attach(loader, Class) {
    const prototype = prototypeOf<Session>(Class);
    requireMethods(prototype, 'the class CdpCDPSession', 'send', 'connection');
    const { send } = prototype;
    prototype.send = function (method, ...rest) {
      const go = (): Promise<unknown> => send.call(this, method, ...rest);
      const popup = method === 'Runtime.runIfWaitingForDebugger' && popupOf(this);
      return popup ? listen(loader, this, popup).then(go, go) : go();
    };
  },
};
