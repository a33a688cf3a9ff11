// For each line of rules, every kind of person and repository that it bears on, those to come too.
import { cached, uniqueBy } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/pattern';
import { NO_REPOSITORY, WHO, type Person, type Repository } from '../../model/question';
import { survey } from '../../model/survey';
import type { RuleLine } from '../conf/statements';
import type { Rule } from '../conf/tables';
import type { GitoliteSite } from '../site';
import type { Standing } from '../site/conf-index';
import type { Referee } from '../site/referee';
import { placeName, type At, type WrittenConf } from './conf';
import { effectsKey, effectsOf, type Effect, type Effects } from './effects';

export interface Reach {
  conf: WrittenConf;
  site: GitoliteSite;
  referee: Referee;
  /** The place of each rule, by its order. */
  places: Map<string, At>;
  /** The users who stand for the public. */
  publicUsers: string[];
}

/** One of a line's rules, for one kind of person in one repository. */
export interface Case extends Effect {
  person: Person;
  standing: Standing;
  rule: Rule;
  /** Its index in the standing. */
  index: number;
  read: Effects['read'];
}

export const lineOf = ({ conf, places }: Reach, rule?: Rule): RuleLine | undefined => {
  const place = places.get(String(rule?.order));
  return place && conf.ruleAt(placeName(place));
};

/** People and repositories that exist come first. A line that cannot be worked out has an error in place of its cases. */
export async function casesByLine(
  reach: Reach,
): Promise<Map<RuleLine, Case[] | CannotBeWorkedOut>> {
  const { site, referee, publicUsers } = reach;
  const people = [
    ...site.people,
    ...publicUsers.map((name) => ({ name, groups: [] })),
    ...site.peopleToCome(),
  ];
  const toCome = await site.repositoriesToCome({ varied: true });
  const known = new Map<string, Effects>();
  const byLine = new Map<RuleLine, Case[] | CannotBeWorkedOut>();
  const failed = new Map<RuleLine, CannotBeWorkedOut>();

  const visits: { person: Person; standing: Standing }[] = [];
  for (const repository of [...site.repositories, ...toCome]) {
    try {
      for (const person of await kindsOfPeople(site, repository, people))
        visits.push({ person, standing: site.standing(person, repository) });
    } catch (error) {
      if (!(error instanceof CannotBeWorkedOut)) throw error;
      for (const rule of site.index.bearing(repository, '').rules) {
        const line = lineOf(reach, rule);
        if (line) failed.set(line, error);
      }
    }
  }

  const distinct = uniqueBy(
    visits.map(({ standing }) => standing),
    effectsKey,
  );
  for (const [at, effects] of (await effectsOf(referee, distinct)).entries())
    known.set(effectsKey(distinct[at] as Standing), effects);
  const lines = new Map<Rule, RuleLine | undefined>();
  for (const { person, standing } of visits) {
    const { read, rules } = known.get(effectsKey(standing)) as Effects;
    standing.rules.forEach((rule, index) => {
      const line = cached(lines, rule, () => lineOf(reach, rule));
      if (line)
        (cached(byLine, line, () => []) as Case[]).push({
          ...(rules[index] as Effect),
          person,
          standing,
          rule,
          index,
          read,
        });
    });
  }
  return new Map([...byLine, ...failed]);
}

/** One of each kind. Where each is its creator, only those who may create it. */
async function kindsOfPeople(
  site: GitoliteSite,
  repository: Repository,
  people: Person[],
): Promise<Person[]> {
  const scope = { people, repositories: [repository], covers: () => false };
  const { repositories } = await survey([site], scope);
  const kinds = repositories.flatMap(({ rows }) => rows.map(({ person }) => person));
  if (repository.creator !== WHO) return kinds;
  const verdicts = await site.ask(
    kinds.map((person) => ({ person, repository, action: { name: 'read' } })),
  );
  return kinds.filter((_, at) => verdicts[at]?.decidedBy !== NO_REPOSITORY.decidedBy);
}
