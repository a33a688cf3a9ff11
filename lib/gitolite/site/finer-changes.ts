// Changes that a table of access is too coarse for: one public door, a merge that is forced, and
// roles in wild repositories that are held together, or that outlast the right to create.
import { unsettled } from '../../model/compare-scope';
import { kindWords } from '../../model/kind-words';
import { freeExample, split } from '../../model/kinds';
import { inWords, unique } from '../../model/lists';
import { sourceOf } from '../../model/pattern';
import {
  WHO,
  type Action,
  type Person,
  type Question,
  type Repository,
  type Verdict,
} from '../../model/question';
import { SOMEBODY, survey, type Scope, type Surveyed } from '../../model/survey';
import { surveyed } from '../../model/survey-site';
import { hasOption } from './conf-index';
import type { GitoliteSite } from './index';
import { REPOSITORIES } from './names';

/** The questions on which the first two sites disagree, each with the verdict of every site. */
async function disputed(
  sites: Surveyed[],
  scope: Scope,
): Promise<{ question: Question; verdicts: Verdict[] }[]> {
  const { people, repositories } = await survey(sites, scope);
  return repositories.flatMap(({ repository, rows, rowOf }) =>
    rows.flatMap((row, number) =>
      row.actions.flatMap((action, at) => {
        const verdicts = row.verdicts.map((all) => all[at] as Verdict);
        if (verdicts[0]?.allowed === verdicts[1]?.allowed) return [];
        return people
          .filter((_, index) => rowOf[index] === number)
          .map((person) => ({ question: { person, repository, action }, verdicts }));
      }),
    ),
  );
}

/** Where the sites disagree on an action that is done just so, and agree on it as a whole. */
async function onVariant(
  sites: GitoliteSite[],
  scope: Scope,
  variant: Partial<Action>,
): Promise<Question[]> {
  const vary = (one: Question): Question => ({ ...one, action: { ...one.action, ...variant } });
  const varied = sites.map((site): Surveyed => ({
    ...surveyed(site),
    ask: (questions) => site.ask(questions.map(vary)),
  }));
  return (await disputed([...varied, ...sites], scope))
    .filter(({ verdicts: [, , before, after] }) => before?.allowed === after?.allowed)
    .map(({ question }) => vary(question));
}

export async function onDoors(sites: GitoliteSite[], scope: Scope): Promise<Question[]> {
  const people = scope.people.filter(({ isPublic }) => isPublic);
  if (people.length === 0) return [];
  const reading = { ...scope, people, verbs: [{ name: 'read' }] };
  const at = (door: Action['door'], words: string): Promise<Question[]> =>
    onVariant(sites, reading, { door, way: { words } });
  const hasOwnHttp = sites.some((site) => site.reading.rc.httpUser);
  return [
    ...(await at('git', 'over git')),
    ...(await at('cgit', 'in cgit')),
    ...(hasOwnHttp ? await at('http', 'over http') : []),
  ];
}

/** It takes `+` and `M` in one rule. */
export function onMerges(sites: GitoliteSite[], scope: Scope): Promise<Question[]> {
  const repositories = scope.repositories.filter((one) =>
    sites.some(({ index }) => hasOption(index.bearing(one, SOMEBODY), 'MERGE_CHECK')),
  );
  return onVariant(
    sites,
    { ...scope, repositories, verbs: [{ name: 'force-push', subject: 'ref' }] },
    { way: { words: 'with a merge', to: { merge: true } } },
  );
}

/** What a rule grants or withholds only in such a repository, and in none of those `toCome`. */
export async function onRoles(
  sites: GitoliteSite[],
  everyone: Person[],
  toCome: Repository[],
): Promise<Question[]> {
  const supposed = withRoles(sites);
  if (supposed.length === 0) return [];
  const people = everyone.filter(
    (person) => !person.isPublic && !sites.some((site) => site.shutOut(person)),
  );
  const found = [];
  for (const repositories of [toCome, supposed])
    for (const scope of unsettled(sites, { people, repositories }))
      found.push(await disputed(sites, scope));
  const firstIn = new Map<string, Repository>();
  return found.flat().flatMap(({ question, verdicts }) => {
    const { action, repository } = question;
    const side = verdicts.findIndex(({ allowed }) => allowed);
    const cause = [action.name, side, verdicts[side]?.decidedBy].join();
    if (!firstIn.has(cause)) firstIn.set(cause, repository);
    return firstIn.get(cause) === repository && supposed.includes(repository) ? question : [];
  });
}

/** Each kind of name, with each role and each pair of them. Gitolite lets CREATOR be given as a role. */
function withRoles(sites: GitoliteSite[]): Repository[] {
  const sources = sites.flatMap((site) =>
    site.namePatterns().map((one) => sourceOf(one, SOMEBODY)),
  );
  const taken = new Set(sites.flatMap((site) => site.repositories.map(({ name }) => name)));
  return split(REPOSITORIES, sources).kinds.flatMap((kind) => {
    const name = freeExample(kind, taken);
    if (!name) return [];
    const toCome = kindWords([kind], SOMEBODY).replaceAll(WHO, '<creator>');
    const repository = { name, toCome, creator: SOMEBODY };
    const roles = unique(sites.flatMap((site) => site.audience(repository).roles)).map((role) =>
      role === 'creator' ? 'CREATOR' : role,
    );
    const pairs = roles.flatMap((one, at) => roles.slice(at + 1).map((other) => [one, other]));
    return [...roles.map((role) => [role]), ...pairs].map((held): Repository => ({
      ...repository,
      roles: held.map((role) => [role, WHO]),
      given: `if the server has one with ${WHO} as ${inWords(held)}`,
    }));
  });
}
