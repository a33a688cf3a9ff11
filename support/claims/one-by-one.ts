// Tries every case of a claim. That is how a live server is asked, and how a project's own action is
// tried, since the rules know nothing of it.
import { split, type Kind } from '../../lib/model/kinds';
import { groupBy } from '../../lib/model/lists';
import { sourceOf } from '../../lib/model/pattern';
import { NO_REPOSITORY, type Action, type Question } from '../../lib/model/question';
import { patternsOf } from '../../lib/model/sets';
import { expectation, type Claim, type Members } from '../../lib/model/sets-claim';
import { holdsName } from '../../lib/model/sets-members';
import { coverWords, extentWords } from '../../lib/model/sets-words';
import type { Site } from '../../lib/model/site';
import { Broken, ReadOnly } from '../errors';
import type { TriedCase } from '../gherkin/reasons';
import type { Finding, Inquiry } from './prove';
import { isImpossible, type Claimed } from './trial';

/** So many cases that go against a claim are shown in full, and so many others are kept for the report. */
const SHOWN = 10;

/** `attempt` gives undefined for a case that is none of the claim's. */
export async function proveOneByOne(
  { world, site, statement: { claim }, status }: Inquiry,
  { people, repositories }: Members,
  attempt: (one: Claimed) => Promise<TriedCase | undefined>,
): Promise<Finding> {
  const results: (Claimed & { result: TriedCase })[] = [];
  // A case that a read-only run cannot try must not hide one that goes against the claim.
  let untried: ReadOnly | undefined;
  function passOver(error: unknown): undefined {
    if (!(error instanceof ReadOnly)) throw error;
    untried = error;
  }
  for (const [done, repository] of repositories.entries()) {
    status(`Tried ${done} of ${repositories.length} repositories`);
    for (const person of people) {
      const wanted = expectation(claim, person, repository);
      if (wanted === undefined) continue;
      if (repository.toCome && (await cannotHave(site, { person, repository }))) continue;
      for (const action of actionsFor(site, claim, { person, repository })) {
        if (isImpossible(world, action)) continue;
        const result = await attempt({ person, repository, action, wanted }).catch(passOver);
        if (result) results.push({ person, repository, action, wanted, result });
      }
    }
  }
  const faults = results.filter(({ result, wanted }) => result.allowed !== wanted);
  if (untried && faults.length === 0) throw untried;
  if (results.length === 0) throw new Broken('The step covers no case, so it would pass untried.');

  const against = groupBy(faults, ({ wanted }) => wanted).flatMap((same) => {
    const rest = same.slice(SHOWN - 1);
    return [
      ...same
        .slice(0, SHOWN)
        .flatMap(({ result }) => [result.words, result.why.replace(/^/gm, '  ')]),
      ...(rest[0] ? [extentWords(rest[0], rest, people) ?? []].flat() : []),
    ];
  });
  const asked = new Set(results.map(({ person }) => person));
  return {
    covered: coverWords(claim, [...asked], results),
    count: results.length,
    tried: faults.slice(0, SHOWN).map(({ result }) => result),
    notes: [],
    against,
    faults,
  };
}

type Place = Pick<Question, 'person' | 'repository'>;

async function cannotHave(site: Site, place: Place): Promise<boolean> {
  const [verdict] = await site.ask([{ ...place, action: { name: 'read' } }]);
  return verdict?.decidedBy === NO_REPOSITORY.decidedBy;
}

/** One for each kind of object that the claim covers. */
function actionsFor(site: Site, claim: Claim, { person, repository }: Place): Action[] {
  const { verbs, objects, door } = claim;
  const { name = '', subject = 'ref' } = verbs[0] ?? {};
  if (!objects) return [{ name, door }];
  const patterns = [...site.patterns(person, repository, subject), ...patternsOf(objects)];
  return split(
    site.legal(subject),
    patterns.map((pattern) => sourceOf(pattern, person.name)),
  )
    .kinds.filter(({ example }) => holdsName(objects, example, person.name))
    .map((kind) => ({ name, door, [subject === 'ref' ? 'ref' : 'target']: exampleOf(kind) }));
}

/** On a live server, git lets nobody delete the current branch. */
function exampleOf(kind: Kind): string {
  if (kind.example === 'refs/heads/master')
    for (const other of kind.others()) if (other !== kind.example) return other;
  return kind.example;
}
