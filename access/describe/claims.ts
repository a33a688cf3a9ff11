// Claims about who can do what, set out as policy tables or as sentences.
import { groupBy, inWords, unique, uniqueBy } from '../lists';
import { fillIn, type Person, type Verdict } from '../model';
import type { Scenario, Step } from './gherkin';

/** In an attempt's words and needs, this stands for the repository's name. */
export const IT = '<repository>';
export const ADMIN = 'admin';

/** Something that a step can try. Things are known by the step that sets them up, such as `a group staff`. */
export interface Attempt {
  /** What follows "can" in a step. */
  words: string;
  docString?: string;
  /** What the same person must do just before. */
  before?: string[];
  needs?: string[];
  /** What it brings about, which must therefore not be there already. */
  makes?: string[];
  /** What it takes away. */
  spends?: string[];
  /** It would alter something of the site's own. */
  onlySandbox?: boolean;
}

export interface Claim {
  person: Person;
  attempt: Attempt;
  verdict: Verdict;
}

/** Where some claims are tried. */
export interface Setting {
  title: string;
  repository?: string;
  /** The steps that come first, for these people. */
  given(people: Person[]): Step[];
  onlySandbox?: boolean;
}

const filled = ({ person, attempt }: Claim, part: 'needs' | 'makes' | 'spends'): string[] =>
  (attempt[part] ?? []).map((thing) => fillIn(thing, person.name));

/** Whether they can share a scenario, in this order: none may spoil what a later one needs. */
export function areCompatible(claims: Claim[]): boolean {
  const uses = (claim: Claim): string[] => [
    ...filled(claim, 'needs'),
    ...filled(claim, 'spends'),
    `a user ${claim.person.name}`,
    ...claim.person.groups.map((group) => `a group ${group}`),
    ...(claim.attempt.words.includes(IT) && !claim.attempt.makes?.includes(IT) ? [IT] : []),
  ];
  const present = new Set(claims.flatMap(uses));
  const gone = new Set<string>();
  return claims.every((claim) => {
    if (
      uses(claim).some((thing) => gone.has(thing)) ||
      filled(claim, 'makes').some((thing) => present.has(thing))
    )
      return false;
    if (!claim.verdict.allowed) return true;
    for (const thing of filled(claim, 'spends')) gone.add(thing);
    for (const thing of filled(claim, 'makes')) present.add(thing);
    return true;
  });
}

/** Shares out the items, in order, among as few scenarios as `order` allows. One that fits none is left out. */
function shareOut<T>(items: T[], order: (some: T[]) => Claim[]): T[][] {
  const bins: T[][] = [];
  for (const item of items.filter((one) => areCompatible(order([one])))) {
    const bin = bins.find((some) => areCompatible(order([...some, item])));
    if (bin) bin.push(item);
    else bins.push([item]);
  }
  return bins;
}

function scenarioOf(setting: Setting, title: string, claims: Claim[], then: Step[]): Scenario {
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
  };
}

/** A table is tried column by column, refusals first. */
const inTableOrder = (rows: Claim[][]): Claim[] =>
  (rows[0] ?? []).flatMap((_, column) =>
    rows
      .map((row) => row[column] as Claim)
      .sort((a, b) => Number(a.verdict.allowed) - Number(b.verdict.allowed)),
  );

export const scenariosNeeded = (rows: Claim[][]): number => shareOut(rows, inTableOrder).length;

/** One scenario with these tables, each a list of rows. Rows that would spoil each other get scenarios of their own. */
export function asTables(setting: Setting, ...tables: Claim[][][]): Scenario[] {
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
export function asSentences(setting: Setting, claims: Claim[]): Scenario[] {
  const harm = ({ attempt, verdict }: Claim): number =>
    verdict.allowed ? (attempt.spends?.length ?? 0) + (attempt.makes?.length ?? 0) : 0;
  const sorted = groupBy(claims, ({ person }) => person)
    .flat()
    .sort((a, b) => harm(a) - harm(b));
  return shareOut(sorted, (some) => some).map((some, index) => {
    const steps = some.flatMap(({ person: { name }, attempt, verdict }) => [
      ...(attempt.before ?? []).map((words) => ({ text: fillIn(`${name} ${words}`, name) })),
      {
        text: fillIn(`${name} ${verdict.allowed ? 'can' : "can't"} ${attempt.words}`, name),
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
