// Surveys whole sites, and goes on past what cannot be worked out.
import { cached, uniqueBy } from './lists';
import {
  automatonOf,
  CannotBeWorkedOut,
  exactly,
  matches,
  sourceOf,
  type Pattern,
} from './pattern';
import { WHO, type Repository, type Verdict } from './question';
import type { Site } from './site';
import { SOMEBODY, survey, type Access, type Scope, type Surveyed } from './survey';

/** Takes a sentence for each thing that was left out. */
export type Beyond = Set<string>;

/** A site's methods as a plain object, so that one of them can be replaced. */
export const surveyed = (site: Site): Surveyed => ({
  verbs: (repository) => site.verbs(repository),
  legal: (subject) => site.legal(subject),
  likeness: (repository, people) => site.likeness(repository, people),
  patterns: (...args) => site.patterns(...args),
  ask: (questions) => site.ask(questions),
});

/** Where a pattern cannot be worked out, the names are split by the others. */
export async function surveyAround(sites: Site[], scope: Scope, beyond: Beyond): Promise<Access> {
  const lenient = sites.map((site): Surveyed => ({
    ...surveyed(site),
    patterns: (...args) => workable(site.patterns(...args), beyond),
    ask: async (questions) => shared(await site.ask(questions)),
  }));
  async function inHalves(repositories: Repository[]): Promise<Access['repositories']> {
    try {
      return (await survey(lenient, { ...scope, repositories })).repositories;
    } catch (error) {
      if (!(error instanceof CannotBeWorkedOut)) throw error;
      const half = repositories.length >> 1;
      if (half > 0)
        return [
          ...(await inHalves(repositories.slice(0, half))),
          ...(await inHalves(repositories.slice(half))),
        ];
      const [only] = repositories as [Repository];
      beyond.add(`In ${only.toCome ?? only.name}, only reading was asked about. ${error.message}`);
      const reading = { ...scope, repositories, verbs: [{ name: 'read' }] };
      return (await unless(survey(lenient, reading), beyond))?.repositories ?? [];
    }
  }
  return { people: scope.people, repositories: await inHalves(scope.repositories) };
}

/** The repositories to come of each site, split by the patterns of all. With a `name`, only those of that name. */
export async function repositoriesToCome(
  sites: Site[],
  beyond: Beyond,
  name?: string,
): Promise<Repository[]> {
  const patterns = workable(
    sites.flatMap((site) => site.namePatterns()),
    beyond,
  );
  const within = name === undefined ? patterns : [...patterns, exactly(name)];
  const all: Repository[] = [];
  for (const site of sites)
    all.push(...((await unless(site.repositoriesToCome({ within, varied: true }), beyond)) ?? []));
  // An example that one site has free may be a real repository in another, which has its own example.
  const taken = new Set(sites.flatMap((site) => site.repositories.map((one) => one.name)));
  const free = all.flatMap((one) => (taken.has(one.name) ? [] : { ...one, isRoleForPublic: true }));
  const distinct = uniqueBy(free, (one) => JSON.stringify({ ...one, toCome: '', groups: [] }));
  if (name === undefined) return distinct;
  const fits = (one: Repository): boolean =>
    matches(exactly(one.name).replaceAll(WHO, '[^/]+'), name);
  const named = distinct.filter((one) => one.name === name);
  return named.length > 0 ? named : distinct.filter(fits);
}

/** Undefined, with the reason among `beyond`, if it cannot be worked out. */
export async function unless<T>(answer: Promise<T>, beyond: Beyond): Promise<T | undefined> {
  try {
    return await answer;
  } catch (error) {
    if (!(error instanceof CannotBeWorkedOut)) throw error;
    beyond.add(error.message);
    return undefined;
  }
}

/** Equal verdicts become one object, as a large site has millions. */
function shared(verdicts: Verdict[]): Verdict[] {
  const known = new Map<string, Verdict[]>();
  return verdicts.map((verdict) => {
    const { allowed, decidedBy, reason, way, doubt } = verdict;
    const alike = cached(known, decidedBy, () => []);
    const isSame = (one: Verdict): boolean =>
      one.allowed === allowed && one.reason === reason && one.doubt === doubt && !one.way;
    if (way) return verdict;
    return alike.find(isSame) ?? (alike[alike.length] = { allowed, decidedBy, reason, doubt });
  });
}

const obstacles = new Map<string, string | undefined>();

function workable(patterns: Pattern[], beyond: Beyond): Pattern[] {
  return patterns.filter((pattern) => {
    const source = sourceOf(pattern, SOMEBODY);
    const obstacle = cached(obstacles, source, () => {
      try {
        return void automatonOf(source);
      } catch (error) {
        return `${(error as Error).message} Names that only it tells apart are taken for one kind.`;
      }
    });
    if (obstacle) beyond.add(obstacle);
    return !obstacle;
  });
}
