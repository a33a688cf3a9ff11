import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { finished } from 'node:stream/promises';
import { ANONYMOUS } from '../../lace/gitano';
import { runChild } from '../child';
import { open } from '../commands/repositories';
import { receivePack } from '../receive';
import { Failure, Request } from '../request';
import type { Site } from '../site';
import { cgiEnvironment, cgiStreams } from './cgi';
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
const SMART = /^\/(.+)\/(info\/refs|git-upload-pack|git-receive-pack)$/;

export const findCgit = (): string | undefined => CGIT_PLACES.find((path) => existsSync(path));

/** Serves the real cgit, if there is one, and `git http-backend` under the rules. */
export function serveWeb(
  site: Site,
  cgit: string | undefined,
  parent: AbortSignal,
): Promise<number> {
  const cgitrc = join(site.root, 'cgitrc');
  // strict-export counts only if it comes before scan-path.
  writeFileSync(
    cgitrc,
    `root-title=Gitano sandbox\nvirtual-root=${CGIT_PATH}/\nlogo=\nsnapshots=tar.gz\n` +
      `strict-export=git-daemon-export-ok\nscan-path=${site.repositoryRoot}\n`,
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
      await smartHttp(
        new Request(site, { user: ANONYMOUS, source: 'http' }, streams),
        path,
        url,
        env,
      );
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

async function smartHttp(
  request: Request,
  path: string,
  url: URL,
  env: Record<string, string | undefined>,
): Promise<void> {
  const [, name = '', endpoint] = SMART.exec(path) ?? [];
  const service = endpoint === 'info/refs' ? url.searchParams.get('service') : endpoint;
  if (service !== 'git-upload-pack' && service !== 'git-receive-pack') {
    throw new Failure('Only smart HTTP is served; anything else does not exist');
  }
  const repository = open(request, service === 'git-upload-pack' ? 'read' : 'write', name);
  // git sees only the repository and the service that the rules were asked about.
  const backend = {
    ...env,
    GIT_PROJECT_ROOT: repository.directory,
    GIT_HTTP_EXPORT_ALL: '',
    PATH_INFO: `/${endpoint}`,
    QUERY_STRING: `service=${service}`,
  };
  if (service === 'git-receive-pack')
    await receivePack(request, repository, ['http-backend'], backend);
  else await runChild('git', ['http-backend'], request.streams, { env: backend });
}

function statusFor(error: Error): number {
  if (error instanceof URIError) return 400;
  if (error.message.includes('Ruleset denied action')) return 403;
  return error instanceof Failure && error.message.includes('does not exist') ? 404 : 500;
}
