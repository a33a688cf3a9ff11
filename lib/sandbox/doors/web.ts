import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { runChild, type Streams } from '../programs';
import { cgiEnvironment, cgiStreams, type CgiEnvironment } from './cgi';
import { listen, LOOPBACK, whileOpen } from './listen';

export const CGIT_PATH = '/cgit';
export const HTTP_PATH = '/git';

const CGIT_PLACES = [
  '/usr/lib/cgit/cgit.cgi',
  '/usr/share/webapps/cgit/cgit.cgi',
  '/usr/local/www/cgit/cgit.cgi',
  '/var/www/cgi-bin/cgit',
  '/var/www/htdocs/cgit/cgit.cgi',
];
const STYLE = '/usr/share/cgit/cgit.css';

export const findCgit = (): string | undefined => CGIT_PLACES.find((path) => existsSync(path));

/** Answers a request for git over HTTP, as a CGI program would. */
export type SmartHttp = (streams: Streams, url: URL, env: CgiEnvironment) => Promise<unknown>;

/** Ends a request with this status. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export interface WebOptions {
  /** A folder for cgit's configuration. */
  root: string;
  repositoryRoot: string;
  /** cgit's CGI program, if there is one. */
  cgit?: string;
  /** The file that lets cgit show a repository. By default it is git daemon's. */
  cgitMarker?: string;
  smartHttp: SmartHttp;
}

/** Serves the real cgit, and git over HTTP. */
export function serveWeb(
  { root, repositoryRoot, cgit, cgitMarker = 'git-daemon-export-ok', smartHttp }: WebOptions,
  parent: AbortSignal,
): Promise<number> {
  const cgitrc = join(root, 'cgitrc');
  // strict-export counts only if it comes before scan-path.
  writeFileSync(
    cgitrc,
    `root-title=Sandbox\nvirtual-root=${CGIT_PATH}/\nlogo=\nsnapshots=tar.gz\n` +
      `strict-export=${cgitMarker}\nscan-path=${repositoryRoot}\n`,
  );

  async function respond(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(`http://${LOOPBACK}${incoming.url}`);
    const [, script = '', path = ''] =
      /^(\/[^/]*)(.*)$/s.exec(decodeURIComponent(url.pathname)) ?? [];
    const streams = cgiStreams(incoming, response, whileOpen(response, parent));
    const env = cgiEnvironment(incoming, url, script, path);
    if (script === CGIT_PATH && cgit) {
      await runChild(cgit, [], streams, { env: { ...env, CGIT_CONFIG: cgitrc } });
    } else if (script === HTTP_PATH) {
      await smartHttp(streams, url, env);
    } else if (script === '/cgit.css' && existsSync(STYLE)) {
      response.writeHead(200, { 'content-type': 'text/css' }).write(readFileSync(STYLE));
    } else {
      response.writeHead(404);
    }
    await finished(streams.stdout.end());
    if (!response.headersSent) throw new Error('The CGI program gave no answer');
    response.end();
  }

  const server = createServer((incoming, response) => {
    respond(incoming, response).catch((error: Error) => {
      if (!response.headersSent)
        response.writeHead(statusFor(error), { 'content-type': 'text/plain' });
      response.end(`${error.message}\n`);
    });
  });
  return listen(server, parent);
}

function statusFor(error: Error): number {
  if (error instanceof URIError) return 400;
  return error instanceof HttpError ? error.status : 500;
}
