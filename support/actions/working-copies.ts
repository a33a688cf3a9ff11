// Everyday git work in a person's clone.

import { isDeepStrictEqual } from 'node:util';
import { uniqueSuffix } from '../cleanup/suffix';
import { readRefs } from '../clients/refs';
import { read } from '../clients/remote';
import { Broken } from '../errors';
import { ADMIN, PREPARER, type Actor } from '../scenario/actor';
import { needed, type Result } from '../scenario/attempt';
import type { Sent } from '../scenario/sent-commands';
import type { AclWorld } from '../world';
import { clone, cloneOf, through } from './doors';
import { fullRef, pushBranch } from './pushes';

const branchName = (world: AclWorld, branch: string): string =>
  fullRef(world, 'branch', branch).slice('refs/heads/'.length);

export async function makeChange(
  world: AclWorld,
  who: string,
  branch: string,
  name: string,
  path = 'file.txt',
  line?: string,
): Promise<void> {
  const own = cloneOf(world, who, name);
  world.changeScene();
  await own.switchTo(branchName(world, branch));
  world.memory.latestCommits.set(who, await own.change(path, line));
}

/** Has the admin put a file on a branch. */
export async function addFile(
  world: AclWorld,
  name: string,
  path: string,
  line?: string,
  branch = 'master',
): Promise<void> {
  needed(await clone(world, PREPARER, name), `clone ${name}`);
  await makeChange(world, ADMIN, branch, name, path, line);
  needed(await pushBranch(world, PREPARER, branch, name), `push ${branch} in ${name}`);
}

export async function tag(
  world: AclWorld,
  who: string,
  branch: string,
  name: string,
  tagName = `test.${uniqueSuffix()}`,
): Promise<void> {
  const own = cloneOf(world, who, name);
  world.changeScene();
  await own.git(
    'tag',
    '--annotate',
    '--message',
    'A tag',
    fullRef(world, 'tag', tagName).slice('refs/tags/'.length),
    fullRef(world, 'branch', branch),
  );
}

/** Brings the branches and tags of `source` into a clone of `name`. */
export function fetchInto(
  world: AclWorld,
  actor: Actor,
  source: string,
  name = source,
): Promise<Result> {
  const { directory } = cloneOf(world, actor.who, name);
  const refspec = `+refs/heads/*:refs/remotes/${source === name ? 'origin' : 'other'}/*`;
  return through(world, actor, { name: source }, (remote) =>
    read(remote, 'upload-pack', directory, ['fetch', '--quiet', '--tags', remote.url, refspec]),
  );
}

/** Merges one's own branch of that name, or else a fetched one. */
export async function merge(
  world: AclWorld,
  who: string,
  branch: string,
  into: string,
  name: string,
): Promise<void> {
  const own = cloneOf(world, who, name);
  const refs = own.refs();
  const ref = ['heads', 'remotes/origin', 'remotes/other']
    .map((space) => `refs/${space}/${branchName(world, branch)}`)
    .find((one) => refs.has(one));
  if (!ref) throw new Broken(`${who}'s clone of ${name} has no branch ${branch}. Fetch it first.`);
  world.changeScene();
  await own.switchTo(branchName(world, into));
  await own.git('merge', '--no-ff', '--no-edit', ref);
}

/** Whether `author`'s latest commit is in a branch or tag as `who` last fetched it. */
export async function hasChange(
  world: AclWorld,
  who: string,
  author: string,
  ref: string,
  name: string,
): Promise<boolean> {
  const id = world.memory.latestCommits.get(author);
  if (!id) throw new Broken(`${author} has made no change yet.`);
  const real = world.names.ref(ref);
  const places = ['remotes/origin', 'remotes/other', 'tags'].map(
    (space) => `refs/${space}/${real}`,
  );
  const own = cloneOf(world, who, name);
  return (
    (await own.succeeds('cat-file', '-e', id)) &&
    (await own.git('for-each-ref', '--contains', id, ...places)) !== ''
  );
}

/** Mirrors those of the scenario's repositories that the person's own list shows. */
export async function mirrorAll(world: AclWorld, actor: Actor): Promise<Result> {
  const { outcome, said, names } = await world.server.list(await world.sshOf(actor), 'repository');
  if (outcome !== 'allowed') return { outcome, said };
  const made = world.ledger.present('repository');
  const realOf = (name: string): string => world.ledger.known('repository', name);
  const reads = made.map((name): Sent => ({ request: { name: 'read' }, repository: realOf(name) }));
  await world.ruleReader.checkTestNames(actor.who, ...reads);
  const ours = made.filter((name) => names.includes(realOf(name)));
  for (const name of ours) {
    const result = await clone(world, actor, name, '--mirror');
    if (result.outcome !== 'allowed') return result;
  }
  return { outcome, said: `mirrored ${ours.join(', ') || 'nothing'}` };
}

/** The repositories of which the person holds a copy with exactly the server's refs. */
export async function mirrorsOf(world: AclWorld, who: string): Promise<string[]> {
  const exact: string[] = [];
  for (const name of world.ledger.present('repository')) {
    const copy = world.clones.get(`${who} ${name}`)?.refs();
    if (!copy) continue;
    const real = world.ledger.known('repository', name);
    const { refs } = await readRefs(world.server, world.admin, real);
    exact.push(isDeepStrictEqual(copy, refs) ? name : `an incomplete copy of ${name}`);
  }
  return exact.sort();
}
