import { Broken } from '../errors';
import type { Answer, Server } from './server';
import type { Ssh } from '../ssh/ssh';

/** Object ids by full ref name. */
export type Refs = Map<string, string>;

const FLUSH = '0000';

/** A repository's refs as the server advertises them, in one trip and with no local git. */
export async function readRefs(
  server: Server,
  by: Ssh,
  repository: string,
): Promise<Answer & { refs: Refs }> {
  const shown = (stdout: string): string =>
    [...parseRefs(stdout)].map(([ref, id]) => `${id.slice(0, 8)} ${ref}`).join('\n');
  const reply = await by.run(['git-upload-pack', repository], FLUSH, shown);
  const answer = server.judge(
    { ...reply, stdout: reply.status === 0 ? '' : reply.stdout },
    `${by.name}'s look at ${repository}`,
  );
  if (answer.outcome === 'allowed' && !reply.stdout.endsWith(FLUSH)) {
    throw new Broken(
      `The server's list of the refs of ${repository} is not git's, or was cut short.`,
    );
  }
  return { ...answer, refs: parseRefs(reply.stdout) };
}

/** Reads the advertisement with which upload-pack and receive-pack begin. */
export function parseRefs(advertisement: string): Refs {
  const lines = advertisement.matchAll(
    /^[0-9a-f]{4}([0-9a-f]{40,64}) (refs\/[^\s\0^]+)(?=[\0\n])/gm,
  );
  return new Map([...lines].map(([, id = '', ref = '']) => [ref, id]));
}
