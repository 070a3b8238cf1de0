/** Notes that measured code has left the server. A transform does not show that: Vite also compiles ahead, and for SSR. */
import { isForPage } from '../../instrument/page/page.ts';
import { type Client, noteServed } from '../../runtime/counters/pages.ts';
import type { Middleware } from './shapes.ts';

export function watchRequests(folder: string): Middleware {
  const noted = new Set<Client>();
  return (request, response, next) => {
    const client = request.headers['user-agent']?.startsWith('Mozilla/') ? 'browser' : 'program';
    if (noted.has(client)) return next();
    const { end } = response;
    response.end = (...values: unknown[]) => {
      if (!noted.has(client) && isForPage(String(values[0]))) {
        noted.add(client);
        noteServed(folder, client);
      }
      return Reflect.apply(end, response, values);
    };
    next();
  };
}
