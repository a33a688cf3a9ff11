// A live server's access, by asking it about each user and by trying its public doors.
import pMap from 'p-map';
import { isTestName } from '../../../support/cleanup/suffix';
import type { Rights } from '../../../support/clients/server';
import { Broken } from '../../../support/errors';
import { adminOf, type Target } from '../../../support/run/target';
import { needed } from '../../../support/scenario/attempt';
import { liveSite } from '../../../support/run/live-site';
import { groupBy, unique } from '../../model/lists';
import { cgitIndex, tryDoors, type Answers } from './doors';
import { PUBLIC, type Access, type Verdict } from '../../old/model';
import { chosen, type Choice } from '../../old/narrow';
import { AT_ONCE } from './server';
import { some } from '../views/words';

const ACTIONS = [{ name: 'read' }, { name: 'start-push' }];
const SERVER = 'the server';
/** In so many repositories, it is checked that "as ann" gets the verdicts that ann would. */
const SAMPLE = 25;

export async function liveAccess(target: Target, { user, repository }: Choice): Promise<Access> {
  const { server } = target;
  const admin = adminOf(target);
  const notes = [
    'A live server does not say which refs a user may move. To see that, give a checkout with --ruleset.',
  ];
  const [site, listed, own] = await Promise.all([
    liveSite(target),
    server.list(admin, 'user'),
    server.rightsOf(admin),
  ]);
  const users = needed(listed, 'list the users').names.filter(
    (name) => !isTestName(name) && name !== PUBLIC,
  );
  const wanted = chosen(
    [...unique(users).sort(), PUBLIC].map((name) => ({ name, groups: [] })),
    'user',
    user,
  );

  async function differsUnderAs(name: string): Promise<boolean> {
    const names = [
      server.adminRepository,
      ...(repository ? [repository] : [...own.keys()].slice(0, SAMPLE)),
    ];
    const places = await Promise.all(names.map((one) => site.site.repository(one)));
    const ask = async (who: string, as?: string): Promise<string> => {
      const person = { name: who, groups: [], toCome: who };
      const actions = ['read', 'start-push'].map((verb) => ({
        name: verb,
        way: { words: '', as },
      }));
      const questions = places.flatMap((place) =>
        actions.map((action) => ({ person, repository: place, action })),
      );
      return (await site.site.ask(questions)).map(({ allowed }) => allowed).join();
    };
    return (await ask(name)) !== (await ask(site.admin, name));
  }

  async function rightsOf(name: string): Promise<Rights> {
    if (name === site.admin) return own;
    const isMisleading = target.kind.hasCommands && (await differsUnderAs(name));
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
  const all = unique([
    ...known,
    ...site.site.repositories.map(({ name }) => name),
    ...inCgit,
  ]).filter((name) => !isTestName(name));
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
