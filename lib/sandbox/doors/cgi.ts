import type { IncomingMessage, ServerResponse } from 'node:http';
import { Writable } from 'node:stream';
import { discard, type Streams } from '../programs';

export type CgiEnvironment = Record<string, string | undefined>;

/** The variables that a CGI program expects for a request. */
export function cgiEnvironment(
  request: IncomingMessage,
  url: URL,
  script: string,
  path: string,
): CgiEnvironment {
  const { headers } = request;
  return {
    REQUEST_METHOD: request.method,
    SCRIPT_NAME: script,
    PATH_INFO: path,
    QUERY_STRING: url.search.slice(1),
    CONTENT_TYPE: headers['content-type'],
    CONTENT_LENGTH: headers['content-length'],
    HTTP_HOST: headers.host,
    HTTP_CONTENT_ENCODING: headers['content-encoding'],
    HTTP_GIT_PROTOCOL: headers['git-protocol']?.toString(),
    REMOTE_ADDR: request.socket.remoteAddress,
  };
}

/** Streams for a CGI program, which turn its output into the response. */
export function cgiStreams(
  request: IncomingMessage,
  response: ServerResponse,
  signal: AbortSignal,
): Streams {
  let head: Buffer = Buffer.alloc(0);
  const stdout = new Writable({
    write(chunk: Buffer, _, done): void {
      if (response.headersSent) return void response.write(chunk, () => done());
      head = Buffer.concat([head, chunk]);
      const blank = /\r?\n\r?\n/.exec(head.toString('latin1'));
      if (!blank) return done();
      const fields = [...head.toString('latin1', 0, blank.index).matchAll(/^([\w-]+): ([ -~]*)/gm)];
      const { Status = '200', ...headers } = Object.fromEntries(
        fields.map(([, name = '', value = '']) => [name, value]),
      );
      response.writeHead(parseInt(Status), headers);
      response.write(head.subarray(blank.index + blank[0].length), () => done());
    },
  });
  return { stdin: request, stdout, stderr: discard(), signal };
}
