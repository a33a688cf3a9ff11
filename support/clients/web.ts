import { Agent, interceptors, request } from 'undici';
import { Broken } from '../errors';
import type { Session } from './session';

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

const direct = new Agent({ maxResponseSize: 64 * 1024 * 1024 });
const following = direct.compose(interceptors.redirect({ maxRedirections: 3 }));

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
      const response = await request(target, {
        method,
        headers,
        body,
        signal,
        dispatcher: followRedirects ? following : direct,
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
