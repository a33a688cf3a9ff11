// Claims for generated sites. Each set comes with a test of its own, which owes nothing to the model.

import fc from 'fast-check';
import { parseNames, parsePeople, parseRefs, parseRepositories } from '../../../lib/model/sets';

export const one = fc.constantFrom;

/** A person here is `{ name, groups, isNew, isPublic }`, and a test also gets the repository. */
export const PEOPLE = {
  ann: (person) => person.name === 'ann',
  anonymous: (person) => Boolean(person.isPublic),
  everyone: (person) => !person.isPublic,
  '@devs': (person) => person.groups.includes('devs'),
  '@ops': (person) => person.groups.includes('ops'),
  '@ops except bob': (person) => person.groups.includes('ops') && person.name !== 'bob',
};

export const REFS = {
  'branch master': (ref) => ref === 'refs/heads/master',
  'branch release/*': (ref) => ref.startsWith('refs/heads/release/'),
  'any tag': (ref) => ref.startsWith('refs/tags/'),
  'branch ann/*': (ref) => ref.startsWith('refs/heads/ann/'),
  'any branch except master': (ref) => /^refs\/heads\/(?!master$)/.test(ref),
};

export const refsFor = (name) =>
  ['master', 'release/1', 'dev/x', 'ann/x', `${name}/x`]
    .map((branch) => `refs/heads/${branch}`)
    .concat('refs/tags/v1');

/** `people` and `repositories` are the texts of the sets that the site can take. */
export const claimsOver = (people, repositories, actions) =>
  fc.record({
    people: one(...people),
    sense: one('can', "can't", "can't", 'no one except', 'no one except'),
    action: one(...actions),
    ref: one(...Object.keys(REFS)),
    repositories: one(...repositories),
    scope: one('open', 'open', 'standing'),
  });

export const GUARDED_FILE = 'deploy/prod.yml';
export const hasRef = (action) =>
  /^(create|fast-forward|force-push|delete|edit-file)$/.test(action);

export const asClaim = ({ people, sense, action, ref, repositories, scope }) => ({
  people: parsePeople(people),
  isAboutOthers: sense === 'no one except',
  can: sense === 'can',
  action,
  arguments: {
    ...(hasRef(action) && { ref: { sort: 'ref', set: parseRefs(ref) } }),
    ...(action === 'edit-file' && { path: { sort: 'path', set: parseNames(GUARDED_FILE) } }),
  },
  repositories: parseRepositories(repositories),
  scope,
});

/** Whether the claim is about such a newcomer. Only an open claim about everyone has them in several groups. */
export function coversNewcomer({ people, sense, scope }, { name, joined }) {
  const isOpen = scope === 'open' && sense !== 'can';
  if (!isOpen) return name === 'newcomer' && joined.length < 2;
  return joined.length < 2 || sense === 'no one except' || people === 'everyone';
}

export const subsetsOf = (items) =>
  items.reduce((all, item) => [...all, ...all.map((some) => [...some, item])], [[]]);
