import type { Dispatcher } from 'undici';
import { Broken } from '../errors';
import type { Session } from '../tasks/session';

export interface WebRequest {
  url: string;
  method?: 'GET' | 'POST';
  /** Form fields, as `a=1&b=2`. */
  body?: string;
  /** Connect to this `host` or `host:port`, and send the URL's own host as the Host name. */
  address?: string;
  followRedirects?: boolean;
}

export interface WebResponse {
  url: string;
  status: number;
  type: string;
  body: string;
}

let agents: { direct: Dispatcher; following: Dispatcher } | undefined;

/** undici takes a tenth of a second to load, so that waits for the first request. */
function agentFor(followRedirects = false): Dispatcher {
  if (!agents) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports
    const { Agent, interceptors } = require('undici') as typeof import('undici');
    const direct = new Agent({ maxResponseSize: 64 * 1024 * 1024 });
    agents = { direct, following: direct.compose(interceptors.redirect({ maxRedirections: 3 })) };
  }
  return followRedirects ? agents.following : agents.direct;
}

/** Throws Broken unless a whole response arrives. */
export function send(
  session: Session,
  { url, method = 'GET', body, address, followRedirects }: WebRequest,
): Promise<WebResponse> {
  const what = `${method} ${url}${address ? ` at ${address}` : ''}`;
  return session.run(what, async (signal) => {
    try {
      const target = new URL(url);
      const headers = {
        ...(address && { host: target.host }),
        ...(body !== undefined && { 'content-type': 'application/x-www-form-urlencoded' }),
      };
      if (address) target.host = address;
      const response = await agentFor(followRedirects).request({
        origin: target.origin,
        path: target.pathname + target.search,
        method,
        headers,
        body,
        signal,
      });
      const text = await response.body.text();
      const type = String(response.headers['content-type'] ?? '');
      session.record(what, `${response.statusCode} ${type}, ${text.length} characters`);
      return { url, status: response.statusCode, type, body: text };
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      throw new Broken(`${what} failed: ${message || code}`);
    }
  });
}
