// Has each claim judged before it is written, and finds the strongest form in which it holds.

import { argumentsOf, type Sort } from '../action';
import { Disagreement } from '../cases';
import type { Case, Claim, Judgement } from '../claim';
import { judge } from '../judge';
import { unique } from '../lists';
import { CannotBeWorkedOut } from '../logic/language';
import { personWords } from '../people';
import {
  BadSet,
  parseNames,
  parsePeople,
  parseRefs,
  parseRepositories,
  parseValue,
  type Item,
  type NameSet,
} from '../sets';
import type { Site } from '../site';
import type { Term } from '../terms';
import { ANY_NAME, type Right } from './kind-rows';
import { forTheSite, peopleText, userItem } from './people-sets';

export type Scope = 'open' | 'standing';

/** The rows of one verb, in the form in which they hold. */
export interface Proved {
  rights: Right[];
  scope: Scope;
  /** Otherwise it is only proved that nobody else can. */
  isExact: boolean;
  /** None of the people named could have such a repository, so a bare "can" would be an empty step. */
  isEmpty?: boolean;
}

/** What someone does, apart from who and where. */
export type Deed = Pick<Claim, 'action' | 'arguments' | 'door' | 'isPlain'>;

/**
 * The text of each argument that a row names. Any value will do for the others. A step about a rename
 * always has the new name, so the claim must have it too.
 */
export function argumentsFor({
  verb: { action, by },
  objects,
}: Omit<Right, 'people'>): Record<string, string> {
  const all = argumentsOf(action.name).flatMap(([key, sort]): [string, string][] => {
    const fixed = Reflect.get(action, key) as string | undefined;
    const usual = by || action.name === 'rename-repository' ? ANY_NAME[sort] : undefined;
    const text = key === by?.[0] ? objects : (fixed ?? usual);
    return text === undefined ? [] : [[key, text]];
  });
  return Object.fromEntries(all);
}

/** `earlier` are the rows above it, which `any other ref` leaves out. */
export function deedOf(right: Omit<Right, 'people'>, earlier: Right[] = []): Deed {
  const { action, door } = right.verb;
  const sorts = Object.fromEntries(argumentsOf(action.name));
  const refsOf = (text = ''): NameSet => parseRefs(text.replace('any other ', 'any '));
  function setOf(text: string, sort: Sort): NameSet {
    if (sort === 'repository') return parseRepositories(text);
    if (sort !== 'ref') return sort === 'value' ? parseValue(text) : parseNames(text);
    if (!text.startsWith('any other ')) return refsOf(text);
    const items = earlier.map(({ objects = '' }): Item => ({
      text: objects,
      is: 'set',
      set: refsOf(objects),
    }));
    return { ...refsOf(text), except: { text: '', items } };
  }
  const given = Object.entries(argumentsFor(right)).map(([key, text]) => {
    const sort = sorts[key] as Sort;
    return [key, { sort, set: setOf(text, sort) }] as const;
  });
  return {
    action: action.name,
    arguments: Object.fromEntries(given),
    door: door ?? (action.name === 'read' ? 'any' : undefined),
    isPlain: 'isPlain' in action,
  };
}

/** A claim that cannot be written. The message says why. */
export class Unproved extends Error {}

export const isUnproved = (error: unknown): error is Error =>
  [Unproved, CannotBeWorkedOut, BadSet, Disagreement].some((kind) => error instanceof kind);

export class Proofs {
  /** What could refuse a push that the rules allow, and so keeps a table from being exact. */
  readonly doubts = new Set<string>();

  constructor(private readonly site: Site) {}

  /** No stronger than `most`. Throws what `isUnproved` knows. */
  async rows(rights: Right[], where: Where, most: Scope): Promise<Proved> {
    const proved: Proved = { rights: [], scope: most, isExact: true };
    for (const right of rights) {
      const claim = { ...deedOf(right, proved.rights), ...where };
      const { people, scope } = await this.atMost(claim, right.people, proved.scope);
      const exact: Able | undefined = proved.isExact
        ? await this.atLeast(claim, people, scope)
        : undefined;
      proved.rights.push({ ...right, people: exact?.people ?? people });
      proved.isEmpty = exact?.isEmpty;
      proved.scope = scope;
      proved.isExact = exact !== undefined;
    }
    return proved;
  }

  /** The strongest scope in which a claim holds, if there is one. */
  async scopeOf(claim: Omit<Claim, 'scope'>): Promise<Scope | undefined> {
    try {
      const { against, scope } = await this.judged(claim, 'open');
      return against.length === 0 ? scope : undefined;
    } catch (error) {
      if (isUnproved(error)) return undefined;
      throw error;
    }
  }

  /** A case against the claim that rests on something open, if one can be found. */
  async openCaseAgainst(claim: Omit<Claim, 'scope'>): Promise<Case | undefined> {
    try {
      const { against } = await this.judge({ ...claim, scope: 'open' });
      return against.find(({ restsOnOpen }) => restsOnOpen);
    } catch (error) {
      if (isUnproved(error)) return undefined;
      throw error;
    }
  }

  /** Adds any user whom the rules alone do not show, such as one whose key logs in as another. */
  private async atMost(
    claim: Partly,
    given: Term[],
    most: Scope,
  ): Promise<{ people: Term[]; scope: Scope }> {
    const first = await this.judged(this.about(claim, given, false), most);
    if (first.against.length === 0) return { people: given, scope: first.scope };
    const people = [
      ...given,
      ...usersIn(first.against).map((user) => ({ all: [user], except: [] })),
    ];
    const { against, scope } = await this.judged(this.about(claim, people, false), most);
    if (!against[0]) return { people, scope };
    throw new Unproved(
      `no set of people says just when ${personWords(against[0].question.person)} can`,
    );
  }

  /** The people, less any user who is shut out, as by a key that does not work. Undefined unless they all can. */
  private async atLeast(claim: Partly, given: Term[], scope: Scope): Promise<Able | undefined> {
    let isEmpty = false;
    const whoCannot = async (people: Term[]): Promise<Case[] | undefined> => {
      if (people.length === 0) return [];
      const { against, doubts, repositories, coversNewRepositories } = await this.judge(
        { ...this.about(claim, people, true), scope },
        true,
      );
      isEmpty = repositories.length === 0 && !coversNewRepositories;
      for (const doubt of doubts) this.doubts.add(doubt);
      return doubts.length > 0 ? undefined : against;
    };
    const against = await whoCannot(given);
    if (!against?.[0]) return against && { people: given, isEmpty };
    if (against.some(({ people }) => people.some(({ isNew }) => isNew))) return undefined;
    const users = usersIn(against);
    const people = forTheSite(
      this.site,
      given.map(({ all, except }) => ({ all, except: [...except, ...users] })),
    );
    const others = await this.judged(this.about(claim, people, false), scope);
    const holds = others.against.length === 0 && others.scope === scope;
    return holds && (await whoCannot(people))?.length === 0 ? { people, isEmpty } : undefined;
  }

  /** The engine confirms what goes against a claim. What bears it out is for a run of the features to try. */
  private judge(claim: Claim, mayBeEmpty = false): Promise<Judgement> {
    return judge(this.site, claim, { mayBeEmpty, isBrief: true });
  }

  /** That these people can, or that the others can't. */
  private about(claim: Partly, people: Term[], can: boolean): Omit<Claim, 'scope'> {
    return {
      ...claim,
      people: parsePeople(peopleText(this.site, people)),
      can,
      isAboutOthers: !can,
      isWithAnyRole: can && claim.isWithAnyRole,
    };
  }

  /** What goes against it as things stand. The scope is `standing` unless it holds in full. */
  private async judged(
    claim: Omit<Claim, 'scope'>,
    scope: Scope,
  ): Promise<{ against: Case[]; scope: Scope }> {
    try {
      const { against, doubts } = await this.judge({ ...claim, scope });
      if (against[0]?.restsOnOpen) return { against: [], scope: 'standing' };
      if (against[0] ?? !doubts[0]) return { against, scope };
      throw new Unproved(`it rests on ${doubts[0]}`);
    } catch (error) {
      if (scope === 'open' && error instanceof CannotBeWorkedOut)
        return this.judged(claim, 'standing');
      throw error;
    }
  }
}

type Able = Pick<Proved, 'isEmpty'> & { people: Term[] };
type Where = Pick<Claim, 'repositories' | 'isWithAnyRole'>;
type Partly = Deed & Where;

const usersIn = (cases: Case[]): string[] =>
  unique(
    cases.flatMap(({ people }) =>
      people.flatMap(({ name, isNew, isPublic }) => ((isNew ?? isPublic) ? [] : userItem(name))),
    ),
  );
