// A live server's access, by asking it about each user and by trying its public doors.
import pMap from 'p-map';
import {
  cgitPages,
  entrancesOf,
  openAmong,
  type Entrance,
} from '../support/actions/public/entrances';
import { isStandIn } from '../support/cleanup/suffix';
import { Cgit } from '../support/clients/cgit';
import type { Rights } from '../support/clients/server';
import { Broken } from '../support/errors';
import { adminOf, type Door, type Target } from '../support/run/target';
import { needed } from '../support/scenario/attempt';
import { siteOf } from '../support/site-rules';
import { groupBy, unique } from './lists';
import { PUBLIC, type Access, type Verdict } from './model';
import { chosen, type Choice } from './narrow';
import { AT_ONCE } from './server';
import { some } from './views/words';

/** For each repository that it opens, how it was read and how a push was started. */
type Answers = Map<string, { read?: string; write?: string }>;

const ACTIONS = [{ name: 'read' }, { name: 'start-push' }];
const DOORS: Door[] = ['git', 'http', 'cgit'];
const SERVER = 'the server';
const NOTHING = { memberships: [], settings: [], ownRules: [] };
/** Up to so many repositories are tried at every entrance of each door. */
const FEW = 25;

export async function liveAccess(target: Target, { user, repository }: Choice): Promise<Access> {
  const { server } = target;
  const admin = adminOf(target);
  const notes = [
    'A live server does not say which refs a user may move. To see that, give a checkout with --ruleset.',
  ];
  const [site, listed, own] = await Promise.all([
    siteOf(target),
    server.list(admin, 'user'),
    server.rightsOf(admin),
  ]);
  const users = needed(listed, 'list the users').names.filter(
    (name) => !isStandIn(name) && name !== PUBLIC,
  );
  const wanted = chosen(
    [...unique(users).sort(), PUBLIC].map((name) => ({ name, groups: [] })),
    'user',
    user,
  );

  async function rightsOf(name: string): Promise<Rights> {
    if (name === site.admin) return own;
    const isMisleading = [
      server.adminRepository,
      ...(repository ? [repository] : [...own.keys()].slice(0, FEW)),
    ].some((one) =>
      ['read', 'write'].some((operation) => {
        const question = { user: name, operation, repository: one };
        return (
          site.rules.predict(question, NOTHING).verdict !==
          site.rules.predict({ ...question, as_user: site.admin }, NOTHING).verdict
        );
      }),
    );
    if (isMisleading)
      throw new Broken('The rules answer "as" such a user otherwise than they answer the user.');
    return server.rightsOf(admin, name);
  }

  const answers = new Map<string, Answers>();
  const failures: { name: string; why: string }[] = [];
  await pMap(
    wanted.filter(({ name }) => name !== PUBLIC),
    async ({ name }) => {
      try {
        const rights = [...(await rightsOf(name))];
        answers.set(
          name,
          new Map(
            rights.map(([one, { read, write }]) => [
              one,
              { read: read ? SERVER : undefined, write: write ? SERVER : undefined },
            ]),
          ),
        );
      } catch (error) {
        if (!(error instanceof Broken)) throw error;
        failures.push({
          name,
          why: (error.message.split('\n')[0] ?? '').replaceAll(` ${name}`, ' USER'),
        });
      }
    },
    { concurrency: AT_ONCE },
  );
  for (const same of groupBy(failures, ({ why }) => why))
    notes.push(
      `Not asked, and so not listed: ${some(same.map(({ name }) => name).sort(), Infinity)}. ${same[0].why}`,
    );

  const inCgit = await cgitIndex(target);
  const known = [own, ...answers.values()].flatMap((map) => [...map.keys()]);
  const all = unique([...known, ...site.rules.repositories, ...inCgit]).filter(
    (name) => !isStandIn(name),
  );
  const names = chosen(
    all.sort().map((name) => ({ name })),
    'repository',
    repository,
  ).map(({ name }) => name);
  const publicly =
    wanted.some(({ name }) => name === PUBLIC) && (await tryDoors(target, names, inCgit, notes));
  if (publicly) answers.set(PUBLIC, publicly);

  const people = wanted.filter(({ name }) => answers.has(name));
  if (people.length === 0) throw new Error(notes.slice(1).join('\n'));
  const verdict = (how?: string): Verdict => ({
    allowed: how !== undefined,
    decidedBy: how ?? SERVER,
  });
  const repositories = names.map((name) => {
    const kinds = groupBy(people.entries(), ([, person]) =>
      JSON.stringify(answers.get(person.name)?.get(name)),
    );
    const rowOf = new Uint16Array(people.length);
    const rows = kinds.map((same, row) => {
      for (const [index] of same) rowOf[index] = row;
      const { read, write } = answers.get(same[0][1].name)?.get(name) ?? {};
      return [verdict(read), verdict(write)];
    });
    return { name, actions: ACTIONS, rows, rowOf };
  });
  return { people, repositories, notes };
}

/** If cgit is broken, trying its pages says so. */
async function cgitIndex(target: Target): Promise<Set<string>> {
  const door = target.doors.cgit;
  return 'url' in door
    ? new Cgit(door.url, adminOf(target).session).index().catch(() => new Set<string>())
    : new Set();
}

/** Undefined if no door could be tried. */
async function tryDoors(
  target: Target,
  names: string[],
  inCgit: Set<string>,
  notes: string[],
): Promise<Answers | undefined> {
  const place = { target, session: adminOf(target).session };
  const usual = (entrances: Entrance[]): Entrance[] =>
    names.length > FEW ? entrances.slice(0, 1) : entrances;
  const answers: Answers = new Map(
    names.map((name) => [name, inCgit.has(name) ? { read: "cgit's index" } : {}]),
  );
  let isAnyTried = false;
  for (const door of DOORS) {
    const found = target.doors[door];
    const ways = {
      read: [
        ...(door === 'cgit' ? usual(cgitPages(place)) : []),
        ...usual(entrancesOf(place, door)),
      ],
      write: door === 'http' ? usual(entrancesOf(place, door, 'receive-pack')) : [],
    };
    let served = 0;
    try {
      if ('unchecked' in found) throw new Broken(`${found.unchecked}.`);
      await pMap(
        answers,
        async ([name, answer]) => {
          for (const right of ['read', 'write'] as const) {
            const [open] = await openAmong(ways[right], name);
            if (!open) continue;
            served++;
            answer[right] = [answer[right], open.describe(name).replace(/^(by|in) | at .*/g, '')]
              .filter(Boolean)
              .join(', ');
          }
        },
        { concurrency: AT_ONCE },
      );
      isAnyTried = true;
      if (served === 0)
        notes.push(`${found.url} served none of these. A wrong address would look the same.`);
    } catch (error) {
      if (!(error instanceof Broken)) throw error;
      notes.push(`The public's ${door} door was not tried: ${error.message.split('\n')[0]}`);
    }
  }
  if (names.length > FEW)
    notes.push(
      'Each door was tried at its usual entrance. With --repository, it is tried at all of them.',
    );
  return isAnyTried ? answers : undefined;
}
