// A site's rules as logic, with unknowns for whatever a repository's own rules might decide.
import { isCallerKey, isRefKey, questionsFor } from '../vocabulary';
import type { Program } from '../lace/link';
import { keysOf } from '../lace/match';
import type { RuleStatement } from '../lace/syntax';
import { all, formulasOf, isUnknown, mapAtoms, unknown, type Formula } from './formula';
import { ALWAYS, NEVER } from './simplify';
import { Situation } from './situation';

export interface SiteLogic {
  allows: Formula;
  /** Holds for the requests that a line of the site's rules decides. */
  decides(file: string, line: number): Formula[];
  /** Each place at which a repository's rules run, with the site's names that they can use there. */
  handovers: { reached: Formula; names: Map<string, { exists: Formula; holds: Formula }> }[];
}

/** A repository may set the default, unless the site does. `original` is the site that it was written for. */
export function siteLogic(program: Program, original = program): SiteLogic {
  const cases: { when: Formula; value: boolean; rule?: RuleStatement }[] = [];
  const handovers: SiteLogic['handovers'] = [];
  const names: SiteLogic['handovers'][number]['names'] = new Map();
  const reaches = (index: number): Formula => ({
    kind: 'first',
    cases: cases.slice(0, index).map(({ when }) => ({ when, value: false })),
    otherwise: true,
  });
  const leaveOpen = (when: Formula, name: string): void => {
    const decides = all(when, unknown(`${name} decides`));
    cases.push(
      { when: all(decides, unknown(`${name} allows`)), value: true },
      { when: decides, value: false },
    );
  };
  for (const { statement, when, defined } of formulasOf(program)) {
    if (statement.kind === 'verdict') {
      cases.push({ when, value: statement.effect === 'allow', rule: statement });
    } else if (statement.kind === 'define') {
      names.set(statement.name, { exists: when, holds: defined.get(statement.name) ?? NEVER });
    } else if (statement.kind === 'include' && !statement.name.startsWith('global:')) {
      handovers.push({ reached: all(when, reaches(cases.length)), names: new Map(names) });
      leaveOpen(when, `repository ${handovers.length}`);
    }
  }
  const isImplied = ({ fallback }: Program): boolean => fallback.words.length === 0;
  if (handovers.length > 0 && isImplied(program) && isImplied(original))
    leaveOpen(ALWAYS, 'its default');
  const otherwise = program.fallback.effect === 'allow';
  cases.push({ when: ALWAYS, value: otherwise, rule: program.fallback });
  return {
    allows: { kind: 'first', cases, otherwise },
    decides: (file, line) =>
      cases.flatMap(({ when, rule }, index) =>
        rule?.file === file && rule.line === line && rule.words.length > 0
          ? all(when, reaches(index))
          : [],
      ),
    handovers,
  };
}

/** Holds for the requests that get as far as the rules: a ref follows an allowed write, and a rename a read. */
export function isAsked(logic: SiteLogic, { facts }: Situation): Formula {
  const [gate, request] = questionsFor(facts);
  if (!request) return ALWAYS;
  return alsoAllows(logic, { ...facts, operation: String(gate?.operation) }, isRefKey);
}

/** Holds for the requests that can take effect: to rename or restore a repository, one must be able to create one. */
export function canFinish(logic: SiteLogic, { facts }: Situation): Formula {
  if (!['renamerepo', 'graveyardrestore'].includes(facts.operation)) return ALWAYS;
  const caller = Object.entries(facts).filter(([key]) => isCallerKey(key));
  const creating = { ...Object.fromEntries(caller), operation: 'createrepo' };
  return alsoAllows(logic, creating, (key) => !isCallerKey(key));
}

/** The verdict on another check of the same command, of which these facts are known. */
function alsoAllows(
  { allows }: SiteLogic,
  facts: Situation['facts'],
  mayDiffer: (key: string) => boolean,
): Formula {
  const other = new Situation(facts);
  return mapAtoms(allows, (atom) => {
    const value = other.valueOf(atom);
    if (value !== undefined) return value ? ALWAYS : NEVER;
    const { match } = atom;
    const isApart =
      isUnknown(match) || keysOf(match).some((key) => key === 'operation' || mayDiffer(key));
    return isApart ? unknown(`${facts.operation} ${atom.id}`) : atom;
  });
}
