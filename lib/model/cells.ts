// Answers the cells of a matrix for one site. Cells whose formulas and forms of rule are equal have
// one answer, so only the first of them is worked out, and confirmed by the engine.

import { isOnSite } from './action';
import { wayWords } from './action-words';
import { answerTo } from './ask';
import { caseOf, confirmed, firstFound } from './cases';
import type { Case } from './claim';
import type { Column } from './columns';
import { cached, unique } from './lists';
import { atomsOf, FALSE, TRUE } from './logic/formula';
import { just, type Language } from './logic/language';
import { canHold, eachKind } from './logic/search';
import { textOf, type Open, type TextVariable } from './logic/variable';
import { byOwnSteps, mayChangeIn, WITH_CHAINS } from './own-steps';
import { isAbout, patternOn } from './patterns';
import { couldBeSo, personIn, repositoryIn, type Place } from './places';
import type { Person, Question, Scene, Step, Verdict } from './question';
import { waysTo, type Way } from './routes';
import { argumentVariable } from './scenes';
import type { Line, Site } from './site';
import { formulasOf, linesOf, questionOf, type Verb } from './verbs';

/** The verdict on a cell. */
export interface Right extends Verdict {
  /** How it is done, if the plainest way is refused. */
  way?: string;
  /** Only by a way that does not make "can" true, as a push that changes no file. */
  isHollow?: true;
  /** Only by several requests, in another's name, or by a feature that goes past the rules. */
  isIndirect?: true;
  /** For one that takes a chain: why one request is not enough. */
  refusal?: Verdict;
}

export const NO_REPOSITORY: Verdict = { allowed: false, decidedBy: 'no such repository' };

/** What the cells of one verb have in common, wherever its formulas and forms of rule are the same. */
interface Shape {
  /** On the argument that the verb is split by. */
  patterns: Language[];
  /** By the example of the column: the right, and which lines decided it and its refusal. */
  known: Map<string | undefined, { right: Right; line: number; refusing: number }>;
}

/** One person in one place. */
export interface Seat {
  /** For each verb. */
  patterns: Language[][];
  /** They may be able to change what the rules say to them. */
  mayChange: boolean;
  /** With `withOwnSteps`, such changes are followed. That is slow. */
  rights(columns: Column[], withOwnSteps: boolean): Right[];
}

/** The ways to each verb. */
export const waysIn = (
  site: Site,
  scene: Open<Scene>,
  verbs: Verb[],
  withChains: boolean,
): Way[][] =>
  verbs.map((verb) => waysTo(site, questionOf(site, scene, verb), withChains ? WITH_CHAINS : {}));

export class Cells {
  private readonly shapes = new Map<Verb, Map<string, Shape>>();
  private unconfirmed: Case[] = [];

  constructor(
    private readonly site: Site,
    private readonly withChains: boolean,
  ) {}

  get waiting(): number {
    return this.unconfirmed.length;
  }

  /** Throws Disagreement. */
  async confirm(): Promise<void> {
    await confirmed(this.site, this.unconfirmed.splice(0));
  }

  /** Without a place, the site lacks the repository. */
  seat(place: Place | undefined, person: Person, verbs: Verb[], mayAnyoneChange: boolean): Seat {
    const { site } = this;
    const scene = place && {
      person: personIn(place, person),
      repository: repositoryIn(site, place, person),
    };
    if (!scene || (place.kind && !canHold(couldBeSo(site, place.kind, scene))))
      return {
        patterns: [],
        mayChange: false,
        rights: (columns) => columns.map(() => NO_REPOSITORY),
      };

    const ways = waysIn(site, scene, verbs, this.withChains);
    const parts = new Map(
      verbs.map((verb, at) => {
        const own = ways[at] as Way[];
        const shapes = cached(this.shapes, verb, () => new Map<string, Shape>());
        const shape = cached(shapes, own.map(keyOf).join(), () => ({
          patterns: verb.by ? patternsIn(argumentVariable(site, ...verb.by), own) : [],
          known: new Map(),
        }));
        return [verb, { shape, lines: linesOf(own) }];
      }),
    );
    const asked = ({ verb, kind }: Column): Question =>
      questionOf(site, scene, verb, kind?.example) as Question;
    const rightIn = (column: Column): Right => {
      const { shape, lines } = parts.get(column.verb) as { shape: Shape; lines: Line[] };
      const lineOf = (wanted?: Verdict): number =>
        lines.findIndex(
          ({ verdict }) =>
            verdict &&
            verdict.decidedBy === wanted?.decidedBy &&
            verdict.allowed === wanted.allowed,
        );
      const { right, line, refusing } = cached(shape.known, column.kind?.example, () => {
        const found = this.answer(asked(column));
        return { right: found, line: lineOf(found), refusing: lineOf(found.refusal) };
      });
      const here = byRule(right, lines[line]?.verdict);
      return refusing < 0 ? here : { ...here, refusal: lines[refusing]?.verdict };
    };
    const mayChange = mayAnyoneChange && canHold(mayChangeIn(site, scene));
    return {
      patterns: [...parts.values()].map(({ shape }) => shape.patterns),
      mayChange,
      rights: (columns, withOwnSteps) => {
        const rights = columns.map(rightIn);
        return mayChange && withOwnSteps
          ? this.afterOwnSteps(scene, columns.map(asked), rights)
          : rights;
      },
    };
  }

  private answer(question: Question): Right {
    const { site } = this;
    const own = caseOf(site, question, answerTo(site, question, {}));
    const ways = this.withChains && !own.verdict.allowed ? waysTo(site, question, WITH_CHAINS) : [];
    const found = firstFound(ways, ({ allowed }) => allowed);
    const chain = found && caseOf(site, question, found);
    this.unconfirmed.push(own, ...(chain ? [chain] : []));
    return chain ? { ...rightOf(chain, true), refusal: own.verdict } : rightOf(own);
  }

  private afterOwnSteps(scene: Scene, questions: Question[], rights: Right[]): Right[] {
    const refused = questions.filter((_, at) => !rights[at]?.allowed);
    const cases = byOwnSteps(this.site, scene, refused);
    this.unconfirmed.push(...cases.values());
    return questions.map((question, at) => {
      const chain = cases.get(question);
      return chain ? { ...rightOf(chain, true), refusal: rights[at] } : (rights[at] as Right);
    });
  }
}

export function rightOf(found: Case, isChain = found.steps.length > 1): Right {
  const { verdict, steps, isHollow, question } = found;
  const way = wayWords(found);
  if (!verdict.allowed || (!way && !isHollow && !isChain)) return verdict;
  // To act as another is the one way to do some things to their account.
  const isPast = ({ login }: Step): boolean =>
    Boolean(login.past ?? (!isOnSite(question.action.name) && login.as));
  const isIndirect = isChain || verdict.unrun !== undefined || steps.some(isPast);
  return {
    ...verdict,
    ...(way && { way }),
    ...(isHollow && { isHollow }),
    ...(isIndirect && { isIndirect }),
  };
}

/** The same right, by another rule of the same form. */
function byRule(right: Right, rule: Verdict = right): Right {
  const { decidedBy, reason } = rule;
  if (decidedBy === right.decidedBy) return right;
  return right.way || right.isHollow || right.isIndirect || right.doubt
    ? { ...right, decidedBy, reason }
    : rule;
}

const forms = new Map<string, number>();
const formNumbers = new WeakMap<Verdict, number>();

/** The same for two verdicts that differ only in the names in their rules. */
const formOf = (verdict: Verdict): number =>
  cached(formNumbers, verdict, () => {
    const { allowed, form, decidedBy, doubt, unrun } = verdict;
    return cached(forms, [allowed, form ?? decidedBy, doubt, unrun].join('\n'), () => forms.size);
  });

function keyOf({ when, provesCan, checks }: Way): string {
  let key = `${when.id} ${provesCan.id}`;
  for (const check of checks.flat()) {
    key += ';';
    for (const line of check) key += ` ${line.when.id}:${line.verdict ? formOf(line.verdict) : ''}`;
  }
  return key;
}

/** Past so many, the kinds that no pattern can stand for get no column of their own. */
const MOST_EXAMPLES = 20;

/** Where no pattern can stand for a test, one name that passes it and one that fails are set apart. */
function patternsIn(variable: TextVariable, ways: Way[]): Language[] {
  const atoms = atomsOf(...formulasOf(ways.filter(({ allowed }) => allowed !== FALSE)));
  const patterns = atoms.map((atom) => patternOn(variable, atom));
  const others = atoms.filter((atom, at) => !patterns[at] && isAbout(variable, atom));
  for (const values of others.length > 0 ? eachKind(TRUE, others) : []) {
    if (values.has(variable)) patterns.push(just(textOf(variable, values)));
    if (patterns.length > atoms.length + MOST_EXAMPLES) break;
  }
  return unique(patterns.filter((pattern) => pattern !== undefined));
}
