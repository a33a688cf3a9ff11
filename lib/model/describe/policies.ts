// Who may do what in each kind of repository. Every written feature is a view of this.
import { groupBy, unique } from '../lists';
import type { Repository } from '../question';
import { NO_ONE, parseRepositories } from '../sets';
import { namesToCreate } from '../sets-claim';
import type { Site } from '../site';
import { Casting } from './cast';
import { askOnEachRef, askPlainly } from './finer-rows';
import { CREATE, isOnSite, type Deed } from './phrases';
import { reasonsFor } from './reasons';
import { byName, patternFolders, repositoryKinds, type RepositoryKind } from './repository-kinds';
import { RepositoryNamer } from './repository-words';
import { ask, deedsIn, rightsFrom, whoCan, type Right } from './rights';

export interface Policy {
  kind: RepositoryKind;
  rights: Right[];
  /** The site's own words on the rules that allow something here. */
  reasons: string[];
  /** The places of all the rules that decide something here. */
  deciding: string[];
  /** Groups that give a right only to someone who is in them all. */
  overlaps: string[][];
}

export interface Policies {
  policies: Policy[];
  namer: RepositoryNamer;
}

export interface Bench {
  site: Site;
  casting: Casting;
  /** A name that a repository could be given. */
  freeName: string;
}

export interface Study extends Bench, Policies {
  /** Who may create each kind of name. */
  creation: Policies;
}

export const ALLOW_ALL = 'allow "The repository allows everything"';

export async function study(
  site: Site,
  onProgress?: (done: number, all: number) => void,
): Promise<Study> {
  const bench = { site, casting: new Casting(site), freeName: '' };
  const names = await namesToCreate(site, parseRepositories('any repository'));
  const creation: Policy[] = [];
  for (const one of names.sort(byName))
    creation.push(await policyOf(bench, { variants: [one], conditions: [] }, [CREATE]));
  const widest = creation.toSorted((a, b) => breadthOf(b) - breadthOf(a))[0];
  bench.freeName = widest?.kind.variants[0].name.replace(/[^/]*$/, 'old-$&') ?? '';

  const kinds = await repositoryKinds(site);
  const policies: Policy[] = [];
  for (const [done, kind] of kinds.entries()) {
    const policy = await policyOf(bench, kind);
    policies.push(policy);
    // Nothing is claimed of all the repositories that have rules of their own, if those count.
    const own =
      site.heeds?.rules &&
      kind.variants[0].toCome &&
      (await policyOf(bench, withRules(kind, ALLOW_ALL)));
    if (own && !isSame(own, policy)) policies.push({ ...own, rights: [] });
    onProgress?.(done, kinds.length);
  }
  const named = async (some: Policy[], folders: string[]): Promise<Policies> => ({
    policies: some,
    namer: await RepositoryNamer.of(
      site,
      some.map(({ kind }) => kind),
      folders,
    ),
  });
  return {
    ...bench,
    ...(await named(policies, patternFolders(site))),
    creation: await named(creation, []),
  };
}

const breadthOf = ({ rights: [right] }: Policy): number =>
  right?.people.startsWith('everyone') ? Infinity : (right?.people.split('@').length ?? 0);

/** That of the repository against which commands on the site as a whole are checked. */
export const homeOf = (policies: Policy[]): Policy | undefined =>
  policies.find(({ rights }) => rights.some(({ deeds }) => deeds.some(isOnSite)));

export const isSame = (one: Policy, other: Policy): boolean =>
  JSON.stringify(one.rights) === JSON.stringify(other.rights);

export async function policyOf(
  { site, casting, freeName }: Bench,
  kind: RepositoryKind,
  deeds: Deed[] = deedsIn(site, kind.variants, freeName),
): Promise<Policy> {
  const cast = casting.for(kind.variants);
  const answers = await ask(site, cast, deeds);
  for (const askMore of [askPlainly, askOnEachRef])
    answers.push(...(await askMore(site, cast, answers)));
  const verdicts = answers.flatMap((answer) => answer.verdicts.flatMap((one) => one ?? []));
  return {
    kind,
    rights: withoutCgitClones(rightsFrom(cast, answers)),
    reasons: reasonsFor(
      site.files,
      verdicts.filter(({ allowed }) => allowed),
    ),
    deciding: unique(verdicts.map(({ decidedBy }) => decidedBy)),
    overlaps: answers.flatMap((answer) => cast.overlaps(whoCan(answer))),
  };
}

/** What cgit shows can be cloned over HTTP below its address, and not at the usual one. No step can say so. */
function withoutCgitClones(rights: Right[]): Right[] {
  const at = (door: string): Right | undefined =>
    rights.find(({ deeds }) => deeds[0]?.door === door);
  const isHalfOpen = at('http')?.people === NO_ONE && at('cgit')?.people !== NO_ONE;
  return isHalfOpen ? rights.filter((right) => right !== at('http')) : rights;
}

export function withRules({ variants, conditions }: RepositoryKind, text: string): RepositoryKind {
  const rules = new Map([['rules/main.lace', `${text}\n`]]);
  return {
    variants: variants.map((one): Repository => ({ ...one, rules })) as RepositoryKind['variants'],
    conditions: [...conditions, ['repositories with rules of their own']],
  };
}

/**
 * The policies that agree on the rights that are picked. Those with none are left out, and so are those
 * that take two settings at once, which no claim would cover.
 */
export function alike(
  policies: Policy[],
  isPicked: (right: Right) => boolean,
): [Policy, ...Policy[]][] {
  const picked = policies.map((one) => ({ ...one, rights: one.rights.filter(isPicked) }));
  return groupBy(
    picked.filter(({ rights }) => rights.length > 0),
    ({ rights }) => JSON.stringify(rights),
  ).filter((same) => same.some(({ kind }) => kind.conditions.length < 2));
}
