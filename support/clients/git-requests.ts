// Single requests of git's protocols, made with no git. Each asks whether one way into a repository is open.
import { connect } from 'node:net';
import { Broken, quoting } from '../errors';
import type { Session } from '../tasks/session';
import { send, type WebRequest, type WebResponse } from './http';

export interface GitRequest {
  /** Such as `dumb HTTP`. */
  name: string;
  /** Throws Broken if the server gives neither the service nor a refusal. */
  opens(session: Session, url: string): Promise<boolean>;
}

export const DAEMON_REFUSAL = /repository not exported|no such repository|service not enabled/;
const DAEMON_PORT = 9418;
const FLUSH = '0000';
/** Some gates admit only git. */
const AGENT = { 'user-agent': 'git/2 (gitano-acl)' };

const packet = (text: string): string =>
  (Buffer.byteLength(text) + 4).toString(16).padStart(4, '0') + text;

export const DAEMON: GitRequest = {
  name: 'git://',
  opens: (session, url) =>
    session.run(`A request to ${url}`, async (signal) => {
      const { hostname, host, port, pathname } = new URL(url);
      let said = '';
      try {
        const socket = connect({
          host: hostname.replace(/^\[|\]$/g, ''),
          port: Number(port) || DAEMON_PORT,
          noDelay: true,
          signal,
        });
        socket.write(
          packet(`git-upload-pack ${decodeURIComponent(pathname)}\0host=${host}\0`) + FLUSH,
        );
        for await (const chunk of socket) said += String(chunk);
      } catch (error) {
        // A daemon that refuses may hang up on the flush.
        if (!said) throw new Broken(`Could not connect to ${url}: ${(error as Error).message}`);
      }
      if (/^(0000$|[0-9a-f]{44,68} )/.test(said)) return true;
      if (/^[0-9a-f]{4}ERR /.test(said) && DAEMON_REFUSAL.test(said)) return false;
      throw new Broken(
        quoting(
          `${url} closed the connection with neither refs nor a refusal:`,
          said.slice(0, 200),
        ),
      );
    }),
};

function overHttp(
  name: string,
  path: string,
  isOpen: (response: WebResponse) => boolean,
  more: Partial<WebRequest> = {},
): GitRequest {
  return {
    name,
    async opens(session, url) {
      const headers = { ...AGENT, ...more.headers };
      const response = await send(session, {
        ...more,
        headers,
        url: url + path,
        followRedirects: true,
      });
      const { status, body } = response;
      // 501 is how a server of plain files turns down a POST.
      if (status === 429 || (status >= 500 && status !== 501))
        throw new Broken(
          quoting(
            `${url + path} answered with HTTP status ${status}, which is no refusal.`,
            body.slice(0, 200),
          ),
        );
      // Gitolite's own HTTP mode refuses with status 200 and an ERR packet.
      return (
        status === 200 &&
        !/^(?:[0-9a-f]{4}# service=.*\n0000)?[0-9a-f]{4}ERR /.test(body) &&
        isOpen(response)
      );
    },
  };
}

export const discovery = (service: string): GitRequest =>
  overHttp(
    'smart HTTP',
    `/info/refs?service=git-${service}`,
    ({ type, body }) =>
      type.startsWith(`application/x-git-${service}-advertisement`) && body.endsWith(FLUSH),
  );

/** The request that carries the data. It asks for none, and sends none. */
function dataRequest(service: string, protocol: 0 | 2): GitRequest {
  return overHttp(
    `the data request alone, in protocol ${protocol}`,
    `/git-${service}`,
    ({ type }) => type.startsWith(`application/x-git-${service}-result`),
    {
      method: 'POST',
      body:
        protocol === 2
          ? `${packet('command=ls-refs\n')}0001${packet('ref-prefix none\n')}${FLUSH}`
          : FLUSH,
      headers: {
        'content-type': `application/x-git-${service}-request`,
        ...(protocol === 2 && { 'git-protocol': 'version=2' }),
      },
    },
  );
}

export const SMART_READ = discovery('upload-pack');
export const DUMB_READ = overHttp('dumb HTTP', '/HEAD', ({ body }) =>
  /^(ref: refs\/\S+|[0-9a-f]{40,64})\n$/.test(body),
);

export const HTTP_READS = [
  SMART_READ,
  dataRequest('upload-pack', 0),
  dataRequest('upload-pack', 2),
  DUMB_READ,
  overHttp("dumb HTTP's list of refs", '/info/refs', ({ body }) =>
    /^[0-9a-f]{40,64}\trefs\//.test(body),
  ),
];
export const HTTP_PUSHES = [discovery('receive-pack'), dataRequest('receive-pack', 0)];
