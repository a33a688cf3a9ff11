// What a case takes for granted, and how a sandbox is made so.

import { isDeepStrictEqual } from 'node:util';
import { argumentsOf, type ActionName } from '../../lib/model/action';
import type { Case } from '../../lib/model/claim';
import { unique, uniqueBy } from '../../lib/model/lists';
import type { Person, Repository, Step } from '../../lib/model/question';
import { setSubgroup } from '../actions/groups';
import { provideRefs } from '../actions/moves';
import { PUBLIC_HOLDERS } from '../actions/roles';
import type { Kind } from '../clients/server';
import type { Staging } from '../run/target';
import { ADMIN, PREPARER } from '../scenario/actor';
import type { Inquiry } from './inquiry';
import { isKind } from './scenario-names';

const REMOVES_MEMBER: ActionName[] = ['remove-user-from-group', 'remove-group-from-group'];

type Named = [kind: Kind, name: string];

/** The users, groups and repositories that a request makes. */
function madeBy({ request, repository }: Step): Named[] {
  if (request.name === 'create-repository') return [['repository', repository.name]];
  return accountsAndNames(request)
    .filter(([, , key]) => key === 'to' || request.name.startsWith('create-'))
    .map(([kind, name]) => [kind, name]);
}

/**
 * What the requests create, and so must not be staged. A repository that an earlier request uses
 * must be there already, and is left out.
 */
const madeFirst = (steps: Step[]): string[] =>
  steps.flatMap((step, at) => {
    // A restore may give back the very name whose repository it needs.
    const used = steps
      .slice(0, isOfGraveyard(step) ? at + 1 : at)
      .map(({ repository }) => String(['repository', repository.name]));
    return madeBy(step)
      .map(String)
      .filter((one) => !used.includes(one));
  });

function accountsAndNames(request: Step['request']): [kind: Kind, name: string, key: string][] {
  return argumentsOf(request.name).flatMap(([key, sort]): [Kind, string, string][] =>
    isKind(sort) ? [[sort, Reflect.get(request, key) as string, key]] : [],
  );
}

/** The users and groups that a case's requests are done to, other than those that it makes itself. */
export function accountsIn(steps: Step[]): Named[] {
  const made = madeFirst(steps);
  const isHolder = (name: string): boolean => name.startsWith('@') || PUBLIC_HOLDERS.includes(name);
  return steps
    .flatMap(({ request }) =>
      accountsAndNames(request).filter(([, name]) => !('role' in request && isHolder(name))),
    )
    .flatMap(([kind, name]): Named[] =>
      made.includes(String([kind, name])) ? [] : [[kind, name]],
    );
}

/** What the sandbox must be given first. Each person and repository is as the case first meets it. */
export function stagingFor(inquiry: Inquiry, { question, steps, restsOnOpen }: Case): Staging {
  const { world, names, site } = inquiry;
  const has = (kind: Kind, name: string): boolean => {
    const word = names.of(kind, name);
    return (kind === 'user' && word === ADMIN) || world.ledger.has(kind, word);
  };
  const missing = accountsIn(steps).filter(([kind, name]) => !has(kind, name));
  const named = (wanted: Kind): string[] =>
    unique(missing.flatMap(([kind, name]) => (kind === wanted ? name : [])));
  const people = [
    question.person,
    ...steps.flatMap(({ person, login }) => [person, person.other ?? [], login.as ?? []].flat()),
    ...named('user').map((name) => ({ name, groups: [] })),
  ].map((one): Person => (named('user').includes(one.name) ? { ...one, isNew: true } : one));
  const made = madeFirst(steps);
  const repositories = [question, ...steps].flatMap(({ repository }) =>
    [repository, repository.adminRepository ?? []].flat(),
  );
  const isSupposed = (one: Repository): boolean =>
    one.isNew ?? !isDeepStrictEqual(stateIn(one), stateIn(site.repository(one.name)));
  const isBuried = ({ name }: Repository): boolean =>
    steps.some(isOfGraveyard) && world.ledger.stateOf('repository', name) === 'gone';
  const isUsed = (one: Repository): boolean =>
    restsOnOpen === true || steps.some((step) => step.repository.name === one.name);
  return {
    people: uniqueBy(
      people.filter(({ isPublic }) => !isPublic),
      ({ name }) => name,
    ).filter(
      ({ name, isNew, joined = [], left = [] }) =>
        !made.includes(String(['user', name])) && (isNew ?? joined.length + left.length > 0),
    ),
    groups: named('group'),
    repositories: uniqueBy(repositories, ({ name }) => name).filter(
      (one) =>
        isUsed(one) &&
        isSupposed(one) &&
        !isBuried(one) &&
        !made.includes(String(['repository', one.name])),
    ),
  };
}

const stateIn = ({ creator, roles = {}, settings = {}, supposedRules }: Repository): unknown[] => [
  creator,
  ...[roles, settings].map((lists) =>
    Object.fromEntries(Object.entries(lists).filter(([, list]) => list.some(Boolean))),
  ),
  [...(supposedRules?.allows ?? []), ...(supposedRules?.denies ?? [])],
];

const isOfGraveyard = ({ request }: Step): boolean =>
  request.name === 'restore' || request.name === 'purge';

export const isEmpty = ({ people, groups, repositories }: Staging): boolean =>
  people.length + groups.length + repositories.length === 0;

/** Makes the sandbox so, and lets steps use the names. */
export async function stage({ world, names }: Inquiry, staging: Staging): Promise<void> {
  if (isEmpty(staging)) return;
  const { people, groups, repositories } = staging;
  await world.target.stage?.(staging);
  world.changeScene();
  const all = [
    ...people.map(({ name }): Named => ['user', name]),
    ...[...groups, ...people.flatMap(({ joined = [] }) => joined)].map((name): Named => [
      'group',
      name,
    ]),
    ...repositories.map(({ name }): Named => ['repository', name]),
  ];
  for (const [kind, name] of all) {
    const word = names.of(kind, name);
    if (word !== ADMIN || kind !== 'user')
      if (world.ledger.stateOf(kind, word) !== 'present') world.ledger.adopt(kind, word, name);
  }
}

/** Gives a request what it works on: a repository in the graveyard, a member to remove, or a ref to fork. */
export async function prepareFor(
  inquiry: Inquiry,
  { question, verdict }: Case,
  step: Step,
): Promise<void> {
  const { world, names } = inquiry;
  const [{ request }, name] = [step, names.of('repository', step.repository.name)];
  if (!world.target.stage) return;
  if (isOfGraveyard(step) && world.ledger.stateOf('repository', name) !== 'gone') {
    await world.target.stage({
      people: [],
      groups: [],
      repositories: [],
      buried: [step.repository.name],
    });
    world.ledger.settle('repository', name, false);
  }
  // The member is added only if the removal should be allowed. The server refuses before it looks
  // for the member, and the membership might give the person a right.
  if (
    REMOVES_MEMBER.includes(request.name) &&
    'member' in request &&
    'group' in request &&
    verdict.allowed
  ) {
    const { member, group } = request;
    if (request.name === 'remove-group-from-group')
      await setSubgroup(world, PREPARER, 'addgroup', member, group);
    else
      await stage(inquiry, {
        people: [{ name: member, groups: [], joined: [group] }],
        groups: [],
        repositories: [],
      });
  }
  if (request.name === 'fork' && 'ref' in question.action && question.action.ref)
    await provideRefs(world, name, [question.action.ref]);
}
