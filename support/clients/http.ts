import type { Dispatcher } from 'undici';
import { Broken } from '../errors';
import type { Session } from '../tasks/session';
import { guard } from './guard';

export interface WebRequest {
  url: string;
  method?: 'GET' | 'POST';
  /** Form fields, as `a=1&b=2`. */
  body?: string;
  /** Connect to this `host` or `host:port`, and send the URL's own host as the Host name. */
  address?: string;
  followRedirects?: boolean;
  headers?: Record<string, string>;
}

export interface WebResponse {
  url: string;
  status: number;
  type: string;
  body: string;
  /** Its Last-Modified header. */
  modified?: string;
}

const MOST_REDIRECTS = 3;
let agent: Dispatcher | undefined;

/** Throws Broken unless a whole response arrives. A redirect keeps its method, as git's do. */
export async function send(session: Session, request: WebRequest): Promise<WebResponse> {
  const { url, method = 'GET', address, followRedirects } = request;
  const what = `${method} ${url}${address ? ` at ${address}` : ''}`;
  await guard.current?.checkRequest(request);
  return session.run(what, async (signal) => {
    try {
      for (let [hops, at] = [0, url]; ; hops++) {
        const {
          statusCode: status,
          headers,
          body,
        } = await dispatch({ ...request, url: at }, signal);
        const [text, type] = [await body.text(), String(headers['content-type'] ?? '')];
        if (followRedirects && status >= 300 && status < 400) {
          if (typeof headers.location !== 'string' || hops === MOST_REDIRECTS)
            throw new Error(`its redirects had led to no answer at ${at}`);
          at = new URL(headers.location, at).href;
          continue;
        }
        session.record(what, `${status} ${type}, ${text.length} characters`);
        return {
          url: at,
          status,
          type,
          body: text,
          modified: headers['last-modified']?.toString(),
        };
      }
    } catch (error) {
      const { message, code } = error as NodeJS.ErrnoException;
      throw new Broken(`${what} failed: ${message || code}`);
    }
  });
}

function dispatch(
  { url, method = 'GET', body, address, headers: more }: WebRequest,
  signal: AbortSignal,
): Promise<Dispatcher.ResponseData> {
  agent ??= newAgent();
  const target = new URL(url);
  const headers = {
    'user-agent': 'gitano-acl',
    ...(address && { host: target.host }),
    ...(body !== undefined && { 'content-type': 'application/x-www-form-urlencoded' }),
    ...more,
  };
  if (address) target.host = address;
  return agent.request({
    origin: target.origin,
    path: target.pathname + target.search,
    method,
    headers,
    body,
    signal,
  });
}

function newAgent(): Dispatcher {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it takes a tenth of a second to load
  const { Agent } = require('undici') as typeof import('undici');
  return new Agent({ maxResponseSize: 64 * 1024 * 1024 });
}
