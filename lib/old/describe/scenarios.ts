// Sets out claims as policy tables, or as sentences.
import { userName } from '../../../support/scenario/names';
import { groupBy, inWords, unique, uniqueBy } from '../../model/lists';
import { fillIn, type Person } from '../model';
import { filled, inTableOrder, IT, shareOut, type Claim, type Trial } from './claims';
import type { Step } from './gherkin';

/** Where some claims are tried. */
export interface Setting {
  title: string;
  repository?: string;
  /** The steps that come first, for these people. */
  given(people: Person[]): Step[];
  onlySandbox?: boolean;
}

function scenarioOf<C extends Claim>(
  setting: Setting,
  title: string,
  claims: C[],
  then: Step[],
): Trial<C> {
  const people = unique(claims.map(({ person }) => person));
  const given = setting.given(people);
  const cast = given.flatMap(({ table = [] }) => table.slice(1));
  const made = cast.flatMap(([user, groups = '']) => [
    `a user ${user}`,
    ...groups.split(', ').map((group) => `a group ${group}`),
  ]);
  const needs = claims
    .flatMap((claim) => filled(claim, 'needs'))
    .filter((thing) => !made.includes(thing));
  const named = (step: Step): Step => ({
    ...step,
    text: step.text.replaceAll(IT, setting.repository ?? ''),
  });
  return {
    title,
    tags:
      setting.onlySandbox || claims.some(({ attempt }) => attempt.onlySandbox) ? ['sandbox'] : [],
    given: uniqueBy([...given, ...needs.map((text) => ({ text }))].map(named), ({ text }) => text),
    then: then.map(named),
    claims,
  };
}

/** One scenario with these tables, each a list of rows. Rows that would spoil each other get scenarios of their own. */
export function asTables<C extends Claim>(setting: Setting, ...tables: C[][][]): Trial<C>[] {
  const { title, repository } = setting;
  const shares = tables.map((rows) =>
    shareOut(
      rows.filter((row) => row.length > 0),
      inTableOrder,
    ),
  );
  const step = (rows: Claim[][]): Step => ({
    text: repository ? `the policy for ${IT} is:` : 'the policy is:',
    table: [
      ['who', ...(rows[0] ?? []).map(({ attempt }) => headingOf(attempt.words, repository))],
      ...rows.map((row) => [
        row[0]?.person.name ?? '',
        ...row.map(({ verdict }) => (verdict.allowed ? 'yes' : 'no')),
      ]),
    ],
  });
  return Array.from({ length: Math.max(0, ...shares.map(({ length }) => length)) }, (_, index) => {
    const here = shares.flatMap((bins) => bins.slice(index, index + 1));
    const names = unique(here.flat(2).map(({ person }) => person.name));
    return scenarioOf(
      setting,
      index === 0 ? title : `${title}, for ${inWords(names)}`,
      here.flat(2),
      here.map(step),
    );
  });
}

/** A table for a repository can leave out its name. */
const headingOf = (words: string, repository = ''): string =>
  words
    .replace(
      / in <repository>$|(?<=^start a push|^read the settings) (to|of) <repository>|(?<=^\S+)( repository)? <repository>(?= |$)/,
      '',
    )
    .replaceAll(IT, repository);

/** A step for each claim. */
export function asSentences<C extends Claim>(setting: Setting, claims: C[]): Trial<C>[] {
  const harm = ({ attempt, verdict }: Claim): number =>
    verdict.allowed ? (attempt.spends?.length ?? 0) + (attempt.makes?.length ?? 0) : 0;
  const sorted = groupBy(claims, ({ person }) => person)
    .flat()
    .sort((a, b) => harm(a) - harm(b));
  return shareOut(sorted, (some) => some).map((some, index) => {
    const steps = some.flatMap(({ person: { name }, attempt, verdict }) => [
      ...(attempt.before ?? []).map((words) => ({
        text: fillIn(`${name} ${words}`, userName(name)),
      })),
      {
        text: fillIn(
          `${name} ${verdict.allowed ? 'can' : "can't"} ${attempt.words}`,
          userName(name),
        ),
        docString: attempt.docString,
      },
    ]);
    return scenarioOf(
      setting,
      index === 0 ? setting.title : `${setting.title} (${index + 1})`,
      some,
      steps,
    );
  });
}
