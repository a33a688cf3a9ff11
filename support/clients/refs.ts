import type { ObjectFormat } from '../../lib/system/git-objects';
import { Broken } from '../errors';
import type { Answer, Server } from './server';
import type { Ssh } from '../ssh/ssh';

/** Object ids by full ref name. */
export type Refs = Map<string, string>;

export type { ObjectFormat };

export interface Advertised extends Answer {
  refs: Refs;
  format: ObjectFormat;
  /** The branch that HEAD names, which only upload-pack tells. */
  head?: string;
}

const FLUSH = '0000';
const formatsOfNew = new WeakMap<Server, ObjectFormat>();

/**
 * A repository's refs as the server advertises them, in one trip and with no local git. An empty
 * repository's format can be trusted only from receive-pack.
 */
export async function readRefs(
  server: Server,
  by: Ssh,
  repository: string,
  service: 'upload-pack' | 'receive-pack' = 'upload-pack',
): Promise<Advertised> {
  const shown = (stdout: string): string =>
    [...parseRefs(stdout)].map(([ref, id]) => `${id.slice(0, 8)} ${ref}`).join('\n');
  const reply = await by.run([`git-${service}`, repository], FLUSH, shown);
  const answer = server.judge(
    { ...reply, stdout: reply.status === 0 ? '' : reply.stdout },
    `${by.name}'s look at ${repository}`,
  );
  if (answer.outcome === 'allowed' && !reply.stdout.endsWith(FLUSH)) {
    throw new Broken(
      `The server's list of the refs of ${repository} is not git's, or was cut short.`,
    ).asOddReply();
  }
  const format = /[\0 ]object-format=sha256\b/.test(reply.stdout) ? 'sha256' : 'sha1';
  const head = /[\0 ]symref=HEAD:(\S+)/.exec(reply.stdout)?.[1];
  return { ...answer, refs: parseRefs(reply.stdout), format, head };
}

/**
 * The refs that a push would meet, which include those that uploadpack.hideRefs keeps from readers.
 * Nothing is sent. Someone who may not push gets a reader's view.
 */
export async function readPushableRefs(
  server: Server,
  by: Ssh,
  repository: string,
): Promise<Advertised> {
  const seen = await readRefs(server, by, repository, 'receive-pack');
  return seen.outcome === 'refused' ? readRefs(server, by, repository) : seen;
}

/** The format that a server gives to new repositories, such as this one. It is asked once. */
export async function formatOfNew(
  server: Server,
  by: Ssh,
  repository: string,
): Promise<ObjectFormat> {
  const known = formatsOfNew.get(server);
  if (known) return known;
  const { outcome, format } = await readRefs(server, by, repository, 'receive-pack');
  if (outcome !== 'allowed') return (await readRefs(server, by, repository)).format;
  formatsOfNew.set(server, format);
  return format;
}

/** Reads the advertisement with which upload-pack and receive-pack begin. */
export function parseRefs(advertisement: string): Refs {
  const lines = advertisement.matchAll(
    /^[0-9a-f]{4}([0-9a-f]{40,64}) (refs\/[^\s\0^]+)(?=[\0\n])/gm,
  );
  return new Map([...lines].map(([, id = '', ref = '']) => [ref, id]));
}
