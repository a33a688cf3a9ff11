// Holds the search to a judge that lists every state of a tiny world.
//
// If the judge finds a state against a claim, the search must find one too. And whatever the search
// finds, in the tiny world or outside it, the judge must agree that it goes against the claim.

import assert from 'node:assert/strict';
import { judge } from '../../../lib/model/judge';
import { BadSet } from '../../../lib/model/sets';
import { asClaim, coversNewcomer, hasRef, REFS, refsFor } from './claims';

/**
 * `world` is for one site:
 * - `people` and `repositories`: a test for each set, by its text.
 * - `everyone`, and `places(person, isOpen)`: the tiny world. `personOf` gives a person their groups.
 * - `answer(states, work)`: what `work` makes of each state, given a function `can`.
 */
export async function compareWithBruteForce(site, world, claim, tally) {
  const { sense, action, scope } = claim;
  const isOpen = scope === 'open' && sense !== 'can';
  const isListed = (person, repository) =>
    world.people[claim.people](person, repository, sense !== 'can');
  const covers = ({ person, repository, ref }) => {
    const letsAllRead = action === 'read' && isListed(THE_PUBLIC, repository);
    const isCovered =
      sense === 'no one except'
        ? !isListed(person, repository) && !letsAllRead
        : isListed(person, repository);
    return (
      isCovered &&
      world.repositories[claim.repositories](repository, person) &&
      (!ref || REFS[claim.ref](ref))
    );
  };
  const isAgainst = (states) =>
    world.answer(states, (state, can) => {
      if (sense === 'can') return !can(state, action, 'surely');
      const reach = isOpen ? 'chains' : 'request';
      const isLetThrough = sense === 'no one except' && isListed(THE_PUBLIC, state.repository);
      return can(state, action, reach, !isLetThrough);
    });

  const states = world.everyone
    .filter((person) => !person.isNew || coversNewcomer(claim, person))
    .flatMap((person) => world.places(person, isOpen).map((repository) => ({ person, repository })))
    .flatMap((state) =>
      hasRef(action) ? refsFor(state.person.name).map((ref) => ({ ...state, ref })) : state,
    )
    .filter(covers);
  const found = states[isAgainst(states).indexOf(true)];

  const { against } = await judge(site, asClaim(claim)).catch((error) => {
    if (error instanceof BadSet && states.length === 0) return { against: [] };
    throw new Error(`${error.stack}\n${JSON.stringify(claim)}\n${world.text}`);
  });
  const context = (state) => `${JSON.stringify(claim)}\n${JSON.stringify(state)}\n${world.text}`;
  assert.ok(!found || against.length > 0, `A false green: ${context(found)}`);
  const witnesses = against.slice(0, 3).map(({ question, arguments: { ref } }) => ({
    person: world.personOf(question.person),
    repository: question.repository,
    ref,
  }));
  for (const [at, goesAgainst] of isAgainst(witnesses).entries())
    assert.ok(goesAgainst && covers(witnesses[at]), `A false red: ${context(against[at])}`);

  const outcome =
    against.length === 0
      ? 'true'
      : against[0].steps.length > 1
        ? 'chain'
        : against[0].restsOnOpen
          ? 'open'
          : 'untrue';
  tally[outcome] = (tally[outcome] ?? 0) + 1;
  tally.states = (tally.states ?? 0) + states.length;
}

export const THE_PUBLIC = { name: 'anonymous', groups: [], isPublic: true };
