// Reads a server with one script, through the command in ACL_SERVER_SHELL.

import type { ServerFacts } from '../../../lib/model/snapshot';
import { MOST_BYTES, MOST_MB } from '../../../lib/model/snapshot-text';
import { start } from '../../../lib/system/child';
import { Broken, quoting } from '../../errors';
import type { ServerKind } from '../../servers';
import { Session } from '../../tasks/session';

/** In multiples of ACL_TIMEOUT, as the script reads the whole site. */
const PATIENCE = 15;
const [BEGINS, ENDS] = ['\ngitano-acl begins\n', 'gitano-acl ends\n'];

export async function factsByShell(
  kind: ServerKind,
  shell: string,
  timeout: number,
): Promise<ServerFacts> {
  const { script, factsIn } = kind.engine();
  const { status, stderr, answer } = await new Session(timeout * PATIENCE).run(
    'ACL_SERVER_SHELL',
    async (signal) => {
      const enough = new AbortController();
      const child = start('sh', ['-c', shell], {
        signal: AbortSignal.any([signal, enough.signal]),
      });
      const chunks: Buffer[] = [];
      let size = 0;
      child.stdout.on('data', (chunk: Buffer) => {
        chunks.push(chunk);
        if ((size += chunk.length) > MOST_BYTES) enough.abort();
      });
      child.stdin.end(script());
      const ending = await child.ended;
      if (size > MOST_BYTES)
        throw new Broken(`The server's answer is over the limit of ${MOST_MB} MB.`);
      return { ...ending, answer: Buffer.concat(chunks) };
    },
  );
  // A login may print something first, and a logout something last.
  const [from, to] = [answer.indexOf(BEGINS), answer.lastIndexOf(`\n${ENDS}`)];
  if (status !== 0 || from < 0 || to < from) {
    const headline =
      from < 0
        ? `ACL_SERVER_SHELL did not run the script. It must give its standard input to sh, as the user who hosts ${kind.title}.`
        : 'The server stopped before the end of its answer.';
    throw new Broken(quoting(headline, stderr.slice(-2000)));
  }
  try {
    return factsIn(answer.subarray(from + BEGINS.length, to + 1));
  } catch (error) {
    throw new Broken(`The server's answer cannot be read: ${(error as Error).message}.`);
  }
}
