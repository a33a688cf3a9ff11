// What a case takes for granted: who could bring it about, and how a claim could leave it out.

import type { Action } from './action';
import { ask } from './ask';
import type { Case, Claim } from './claim';
import { judge, type JudgeOptions } from './judge';
import { TRUE } from './logic/formula';
import { CannotBeWorkedOut } from './logic/language';
import { newcomers, rosterOf } from './people';
import { PUBLIC, THE_PUBLIC, type Person, type Question, type Repository } from './question';
import { BadSet, itemsOf, NO_ONE, parsePeople, parseRepositories, type NameSet } from './sets';
import type { Site } from './site';

/** What has been done to a repository beyond making it, each as the action that would do it. */
function givenTo(site: Site, repository: Repository): Action[] {
  const plain = site.repository(repository.name, repository.creator);
  const news = (part: 'roles' | 'settings'): [string, string][] =>
    Object.entries(repository[part] ?? {}).flatMap(([key, values]) =>
      values.flatMap((value): [string, string][] =>
        value && !plain[part]?.[key]?.includes(value) ? [[key, value]] : [],
      ),
    );
  return [
    ...news('roles').map(([role, member]): Action => ({ name: 'give-role', role, member })),
    ...news('settings').map(([key, value]): Action => ({ name: 'configure', key, value })),
    ...(repository.supposedRules?.allows.length && site.ownRulesFile
      ? [{ name: 'edit-file', ...site.ownRulesFile } as const]
      : []),
  ];
}

/** The requests that would set the case's repository up, each by someone whom the rules allow it. */
export async function setUpFor(
  site: Site,
  { question: { person, repository, action } }: Case,
): Promise<Case[]> {
  if (action.name === 'create-repository') return [];
  const { name, creator, isNew } = repository;
  const roster = rosterOf(site).filter(({ isPublic }) => !isPublic);
  const known = [person, ...roster].find((one) => one.name === creator);
  const makers = known
    ? [known]
    : newcomers(site).map((one) => ({ ...one, name: creator ?? one.name }));
  const plain = site.repository(name, creator);

  async function byAnyOf(people: Person[], what: Action): Promise<Case[]> {
    const [found] = (
      await ask(
        site,
        people.map((one) => ({ person: one, repository: plain, action: what })),
      )
    ).filter(({ verdict }) => verdict.allowed);
    return found ? [found] : [];
  }
  const made = isNew ? await byAnyOf(makers, { name: 'create-repository' }) : [];
  const likeliest = [
    ...made.map(({ question }) => question.person),
    ...(person.isPublic ? [] : [person]),
    ...roster,
  ];
  const given = await Promise.all(
    givenTo(site, repository).map((what) => byAnyOf(likeliest, what)),
  );
  return [...made, ...given.flat()];
}

const MOST_EXCEPTIONS = 6;

/** The claim's sets that differ once they leave out enough for it to hold. None if no few exceptions do. */
export async function narrowings(
  site: Site,
  claim: Claim,
  first: Case,
  options?: JudgeOptions,
): Promise<string[]> {
  let [narrowed, against]: [Claim, Case | undefined] = [claim, first];
  for (let count = 0; against && !claim.can && count < MOST_EXCEPTIONS; count++) {
    const next = withException(site, narrowed, against.question);
    if (!next) return [];
    narrowed = next;
    const judgement = await judge(site, narrowed, options).catch((error: unknown) => {
      if (error instanceof BadSet || error instanceof CannotBeWorkedOut) return undefined;
      throw error;
    });
    if (!judgement) return [];
    [against] = judgement.against;
  }
  const changed = (['people', 'repositories'] as const).filter(
    (part) => narrowed[part] !== claim[part],
  );
  return against ? [] : changed.map((part) => narrowed[part].text);
}

function withException(
  site: Site,
  claim: Claim,
  { person, repository }: Question,
): Claim | undefined {
  const { people, repositories, isAboutOthers } = claim;
  const holdsIt = (role: string): boolean =>
    [person, THE_PUBLIC].some((one) => site.hasRole({ person: one, repository }, role) === TRUE);
  const named = itemsOf(people).flatMap((item) => (item.is === 'role' ? item.name : []));
  const role = [...site.roles, 'creator'].find((one) => holdsIt(one) && !named.includes(one));
  if (role && people.text !== PUBLIC) {
    const more =
      people.text === NO_ONE
        ? `its ${role}`
        : people.except
          ? `${people.text}; its ${role}`
          : `${people.text.replaceAll(' and ', ', ')} and its ${role}`;
    return { ...claim, people: parsePeople(isAboutOthers ? more : except(people, `its ${role}`)) };
  }
  const [exception] = givenTo(site, repository).flatMap((action) => {
    if (action.name === 'edit-file') return 'repositories with rules of their own';
    return action.name === 'configure' && !action.value?.includes('"')
      ? `repositories with ${action.key} set to "${action.value}"`
      : [];
  });
  return exception
    ? { ...claim, repositories: parseRepositories(except(repositories, exception)) }
    : undefined;
}

const except = (set: NameSet, item: string): string =>
  `${set.text} ${set.except ? 'and' : 'except'} ${item}`;
