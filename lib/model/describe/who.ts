// Says for whom a formula holds, in the words of the rules: their roles, groups and names. It asks
// about any name in any groups, so the answer stays the same when someone joins or leaves a group.

import { cached, unique, uniqueBy } from '../lists';
import {
  all,
  any,
  atomsOf,
  FALSE,
  has,
  holds,
  not,
  TRUE,
  type Atom,
  type Formula,
} from '../logic/formula';
import {
  accepts,
  both,
  CannotBeWorkedOut,
  fill,
  just,
  oneOf,
  type Language,
} from '../logic/language';
import { isGlob } from '../logic/regex';
import { canHold, search, searchWithNoWay } from '../logic/search';
import type { Values } from '../logic/variable';
import { inPeople } from '../members';
import { globsOf } from '../pattern-words';
import { anyone, groupsVariable, nameVariable, SITE } from '../people';
import { patternWords } from '../set-words';
import { parsePeople } from '../sets';
import type { Site } from '../site';
import { termsOver, type Term } from '../terms';
import type { Area } from './areas';

/** Past so many, the rules are too tangled for a set that anyone would read. */
const MOST_CASES = 300;

/** The fewest people who include all for whom `allowed` can hold. Throws CannotBeWorkedOut. */
export function whoCan(site: Site, area: Area, within: Formula, allowed: Formula): Term[] {
  if (allowed === FALSE) return [];
  const tests = itemsIn(site, area, allowed);
  const items = [...tests.keys()];
  const testOf = (item: string): Formula => tests.get(item) as Formula;
  const possible = all(within, inKnownGroups(site, allowed));
  const [marks, wanted, seen]: [boolean[][], boolean[], Formula[]] = [[], [], []];

  function learn(values: Values): boolean {
    const own = items.map((item) => holds(testOf(item), values));
    const same = all(...items.map((item, at) => (own[at] ? testOf(item) : not(testOf(item)))));
    const can = canHold(all(possible, same, allowed));
    marks.push(own);
    wanted.push(can);
    seen.push(same);
    return can;
  }
  /** Someone whom this item holds, and as few others as can be. */
  function plainest(item?: string): Values | undefined {
    let goal = all(possible, item ? testOf(item) : TRUE);
    for (const other of items)
      if (canHold(all(goal, not(testOf(other))))) goal = all(goal, not(testOf(other)));
    return search(goal);
  }
  const areEnough = [undefined, ...items].filter((item) => {
    const values = plainest(item);
    return values && learn(values);
  });

  while (marks.length < MOST_CASES) {
    const terms = termsOver(items, marks, wanted);
    const isNamed = any(
      ...terms.map((term) => all(...term.all.map(testOf), ...term.except.map(testOf).map(not))),
    );
    const unseen = all(possible, not(any(...seen)));
    const values =
      search(all(unseen, allowed, not(isNamed))) ?? searchWithNoWay(all(unseen, isNamed), allowed);
    if (values) learn(values);
    else
      return withInnerGroups(
        terms,
        areEnough,
        (group) => !canHold(all(possible, testOf(group), not(isNamed))),
      );
  }
  throw new CannotBeWorkedOut('the rules combine too many groups and roles to say who can');
}

/** A group that a rule names is named even if another holds it, as it may have members that the other lacks. */
function withInnerGroups(
  terms: Term[],
  areEnough: (string | undefined)[],
  isInside: (group: string) => boolean,
): Term[] {
  if (areEnough.includes(undefined) || terms.some(({ except }) => except.length > 0)) return terms;
  const inner = areEnough.flatMap((item) =>
    item && /^@[^<]*$/.test(item) && isInside(item) ? { all: [item], except: [] } : [],
  );
  return uniqueBy([...terms, ...inner], ({ all }) => all.join());
}

/** The roles, groups and names that the formula tests, each with the formula for being in it. */
function itemsIn(site: Site, { repository }: Area, allowed: Formula): Map<string, Formula> {
  const { groups, atoms } = testsIn(site, allowed);
  const [who, joined] = [nameVariable(site), groupsVariable(site)];
  const scene = { person: anyone(site), repository };
  const testOf = (item: string): Formula => inPeople(site, parsePeople(item), scene);
  const tested = new Set(atoms);
  const roles = ['creator', ...site.roles]
    .map((role) => `its ${role}`)
    .filter((role) => atomsOf(testOf(role)).some((atom) => tested.has(atom)));
  const explained = new Set(atomsOf(...roles.map(testOf)));

  const others = atoms.flatMap((atom): string[] => {
    const { subject, language } = atom;
    if (explained.has(atom)) return [];
    if (subject === who && language.gaps.length === 0) return userWords(language);
    if (subject !== joined) return [];
    if (language.gaps.length > 0) return templateOf(language);
    return site.groups.flatMap((group) => (accepts(language, group) ? `@${group}` : []));
  });
  const items = unique([...roles, ...groups, ...others]);
  return new Map(items.map((item) => [item, testOf(item)]));
}

const groupTests = new WeakMap<Site, Map<Formula, string>>();

/** The groups that the formula tests for as a whole, and the atoms that are part of no such test. */
function testsIn(site: Site, formula: Formula): { groups: string[]; atoms: Atom[] } {
  const known = cached(
    groupTests,
    site,
    () => new Map(site.groups.map((one) => [site.isIn(anyone(site), just(one)), `@${one}`])),
  );
  const [groups, atoms, seen]: [string[], Atom[], Set<Formula>] = [[], [], new Set()];
  function visit(part: Formula): void {
    if (seen.has(part)) return;
    seen.add(part);
    const group = known.get(part) ?? known.get(not(part));
    if (group) groups.push(group);
    else if (part.kind === 'atom') atoms.push(part);
    else part.parts.forEach(visit);
  }
  visit(formula);
  return { groups, atoms };
}

function userWords(names: Language): string[] {
  const words = patternWords(names, 'users', false, (glob) => (isGlob(glob) ? undefined : glob));
  return words.map((word) => (word.startsWith('users matching ') ? word : `${SITE}${word}`));
}

/** Such as `@<repository/1>-team`. */
function templateOf(groups: Language): string[] {
  const isKnown = groups.gaps.every(({ name }) => /^(repository|setting )/.test(name));
  const [text = '*', ...others] =
    globsOf(fill(groups, ({ name }) => `{${name.replace('setting ', '')}}`)) ?? [];
  if (!isKnown || isGlob(text) || others.length > 0) return [];
  return [`@${text.replaceAll('{', '<').replaceAll('}', '>')}`];
}

/** No set can say "in any group whose name begins so". So such a group is one that the site has. */
function inKnownGroups(site: Site, allowed: Formula): Formula {
  const joined = groupsVariable(site);
  const patterns = testsIn(site, allowed).atoms.filter(
    ({ subject, language }) => subject === joined && language.gaps.length === 0,
  );
  return all(
    ...patterns.map((atom) =>
      any(not(atom), has([joined], both(atom.language, oneOf(site.groups)))),
    ),
  );
}
