// The start of a file that is the owner's to edit: those of the usual promises that hold on this site.
import { scenarioFor, wrapped, type Feature } from '../gherkin';
import { PUBLIC } from '../question';
import { NO_ONE, parseRefs } from '../sets';
import { holdsName } from '../sets-members';
import { atDoor, DOORS, deedWords, type Deed } from './phrases';
import type { Policy, Study } from './policies';
import { isToCome, nameOf } from './repository-words';

const ABOUT =
  'This file is yours, and describe never changes it. It begins with those of the usual promises that hold today. Add your own: a promise here still fails after the other features have been updated to match a mistake.';
const ADMIN_REPOSITORY = /^git(ano|olite)-admin$/;

/** All who can make a move on a branch, in any way. */
const whoCan = ({ rights }: Policy, move: string, branch: string): string | undefined =>
  rights.find(
    ({ deeds, objects = '' }) =>
      deeds.some(({ name }) => name === move) &&
      holdsName(parseRefs(objects), `refs/heads/${branch}`),
  )?.atMost;

const nobodyBut = (people: string): string =>
  people === NO_ONE ? NO_ONE : `${NO_ONE} except ${people}`;

export function houseRules({ policies, namer }: Study): Feature {
  const where = (holds: (policy: Policy) => boolean, how: 'shortest' | 'openEnded'): string[] => {
    const kinds = policies.filter(holds).map(({ kind }) => kind);
    return kinds.some(({ conditions }) => conditions.length < 2) ? [namer[how](kinds)] : [];
  };
  const home = policies.find(({ kind }) => !isToCome(kind) && ADMIN_REPOSITORY.test(nameOf(kind)));
  const admins = (home && whoCan(home, 'fast-forward', 'master')) ?? 'everyone';
  const isShut = !admins.includes('everyone');

  const unread = (door: Deed): string[] =>
    where(
      ({ rights }) => rights.some(({ deeds, atMost }) => deeds[0] === door && atMost === NO_ONE),
      'openEnded',
    ).map((set) => `${PUBLIC} can't ${deedWords([door], '', set)}`);
  const namesMain = policies.some(({ rights }) =>
    rights.some(({ objects = '' }) => /(?<![\w/-])main(?![\w/-])/.test(objects)),
  );
  // Where administrators can rewind anything, the promise is about everyone else.
  const kept = (branch: string): string[] =>
    [NO_ONE, ...(isShut ? [admins] : [])]
      .flatMap((people) =>
        where((policy) => whoCan(policy, 'force-push', branch) === people, 'shortest').map(
          (set) => `${nobodyBut(people)} can force-push branch ${branch} in ${set}`,
        ),
      )
      .slice(0, 1);

  const changing = `${nobodyBut(admins)} can fast-forward branch master in ${home && nameOf(home.kind)}`;
  return {
    title: 'House rules',
    about: wrapped(ABOUT),
    scenarios: [
      ...scenarioFor('who changes the rules', isShut ? [changing] : [], { tags: ['sandbox'] }),
      ...DOORS.flatMap((door) => scenarioFor(`what is not public ${atDoor(door)}`, unread(door))),
      ...['master', ...(namesMain ? ['main'] : [])].flatMap((branch) =>
        scenarioFor(`where the history of ${branch} cannot be rewritten`, kept(branch), {
          tags: ['sandbox'],
        }),
      ),
    ],
  };
}
