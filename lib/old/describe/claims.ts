// Claims about who can do what, and which of them can share a scenario.
import { fillIn, type Person, type Verdict } from '../model';
import type { Scenario } from './gherkin';

/** In an attempt's words and needs, this stands for the repository's name. */
export const IT = '<repository>';
export const ADMIN = 'admin';

/** Something that a step can try. Things are known by the step that sets them up, such as `a group staff`. */
export interface Attempt {
  /** What follows "can" in a step. */
  words: string;
  /** The ref that it moves, if any. */
  ref?: string;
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

/** A scenario, with the claims that it tries. */
export type Trial<C extends Claim = Claim> = Scenario & { claims: C[] };

export const claimsIn = <C extends Claim>(trials: Trial<C>[]): C[] =>
  trials.flatMap(({ claims }) => claims);

export const under = <T extends Trial>(heading: string, trials: T[]): T[] =>
  trials.map((trial) => ({ ...trial, title: `${heading}: ${trial.title}` }));

export const filled = ({ person, attempt }: Claim, part: 'needs' | 'makes' | 'spends'): string[] =>
  (attempt[part] ?? []).map((thing) => fillIn(thing, person.name));

/** Whether they can share a scenario, in this order: none may spoil what a later one needs. */
export function areCompatible(claims: Claim[]): boolean {
  const uses = (claim: Claim): string[] => [
    ...filled(claim, 'needs'),
    ...filled(claim, 'spends'),
    `a user ${claim.person.name}`,
    ...claim.person.groups.map((group) => `a group ${group}`),
    ...[claim.attempt.words.includes(IT) ? IT : '', claim.attempt.ref ?? ''].filter(
      (thing) => !claim.attempt.makes?.includes(thing),
    ),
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
export function shareOut<T>(items: T[], order: (some: T[]) => Claim[]): T[][] {
  const bins: T[][] = [];
  for (const item of items.filter((one) => areCompatible(order([one])))) {
    const bin = bins.find((some) => areCompatible(order([...some, item])));
    if (bin) bin.push(item);
    else bins.push([item]);
  }
  return bins;
}

/** A table is tried column by column, refusals first. */
export const inTableOrder = (rows: Claim[][]): Claim[] =>
  (rows[0] ?? []).flatMap((_, column) =>
    rows
      .map((row) => row[column] as Claim)
      .sort((a, b) => Number(a.verdict.allowed) - Number(b.verdict.allowed)),
  );

export const scenariosNeeded = (rows: Claim[][]): number => shareOut(rows, inTableOrder).length;
