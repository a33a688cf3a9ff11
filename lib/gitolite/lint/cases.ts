// For each line of rules, every kind of person and repository that it bears on, those to come too.
import type { LintCheck } from '../../model/finding';
import { cached, groupBy } from '../../model/lists';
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

/** What is doubtful in a line, given its cases. */
export type Doubting = (
  reach: Reach,
  line: RuleLine,
  cases: Case[],
) => { check: LintCheck; message: string; cause: string; shownBy: Case; ref?: string } | undefined;

export const whoIs = ({ person }: Case): string => person.toCome ?? person.name;
export const isDeny = (rule?: { perm: string }): boolean => rule?.perm === '-';

export const lineOf = ({ conf, places }: Reach, rule?: Rule): RuleLine | undefined => {
  const place = places.get(String(rule?.order));
  return place && conf.ruleAt(placeName(place));
};

export interface Cases {
  /** People and repositories that exist come first. */
  byLine: Map<RuleLine, Case[]>;
  /** The lines that bear on a repository whose patterns cannot be worked out. */
  unknown: Map<RuleLine, CannotBeWorkedOut>;
}

/** Throws CannotBeWorkedOut if the repositories to come cannot be. */
export async function casesOf(reach: Reach): Promise<Cases> {
  const { site, referee, publicUsers } = reach;
  const people = [
    ...site.people,
    ...publicUsers.map((name) => ({ name, groups: [] })),
    ...site.peopleToCome(),
  ];
  const toCome = await site.repositoriesToCome({ varied: true });
  const { byLine, unknown }: Cases = { byLine: new Map(), unknown: new Map() };

  const visits: { person: Person; standing: Standing }[] = [];
  for (const repository of [...site.repositories, ...toCome]) {
    try {
      for (const person of await kindsOfPeople(site, repository, people))
        visits.push({ person, standing: site.standing(person, repository) });
    } catch (error) {
      if (!(error instanceof CannotBeWorkedOut)) throw error;
      const { rules } = site.index.bearing(repository, '');
      for (const line of rules.flatMap((rule) => lineOf(reach, rule) ?? []))
        unknown.set(line, error);
    }
  }

  const forms = groupBy(visits, ({ standing }) => effectsKey(standing));
  const effects = await effectsOf(
    referee,
    forms.map(([{ standing }]) => standing),
  );
  const byForm = new Map(forms.map(([{ standing }], at) => [effectsKey(standing), effects[at]]));
  for (const { person, standing } of visits) {
    const { read, rules } = byForm.get(effectsKey(standing)) as Effects;
    for (const [index, rule] of standing.rules.entries()) {
      const [line, effect] = [lineOf(reach, rule), rules[index] as Effect];
      if (line && !unknown.has(line))
        cached(byLine, line, (): Case[] => []).push({
          ...effect,
          person,
          standing,
          rule,
          index,
          read,
        });
    }
  }
  return { byLine, unknown };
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
