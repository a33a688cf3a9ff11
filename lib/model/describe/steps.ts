// Sets out proved rows as steps.

import { WIDTH, withKeyword, type Scenario, type WrittenStep } from '../gherkin';
import { groupBy, inWords } from '../lists';
import { NO_ONE } from '../sets';
import { fits } from './area-names';
import type { Right } from './kind-rows';
import { peopleText } from './people-sets';
import type { Scope } from './proofs';
import { fitsInStep, isRefMove, leadOfSets, type Section, type Table } from './sections';
import type { Study } from './study';

export const leadOf = (scope: Scope): string => (scope === 'open' ? '' : 'as things stand, ');

/** What is left of a line for the words after its keyword. */
export const STEP_ROOM = WIDTH - '    Then '.length;

/** Without `repositories`, each row names its own, or is about the site as a whole. */
export function tableStep(
  { scope, isExact }: Pick<Table, 'scope' | 'isExact'>,
  table: string[][],
  repositories?: string,
): WrittenStep {
  const where = repositories ? `in ${repositories} ` : '';
  return {
    line: `${leadOf(scope)}${where}${isExact ? 'exactly' : 'at most'} these people can:`,
    table,
  };
}

/** Moves that agree share a row. Within each sort of action, the general rows come last. */
export function rowsOf(study: Study, rights: Right[]): string[][] {
  const isOfMove = ({ verb }: Right): boolean => isRefMove(verb.action.name);
  const generality = ({ objects = '' }: Right): number =>
    [/^any (other )?(branch|tag)$/, /^any ref$/, /^any other ref$/].findIndex((one) =>
      one.test(objects),
    ) + 1;
  const keyOf = (right: Right): unknown =>
    isOfMove(right)
      ? [
          right.objects?.replace('any other ref', 'any ref'),
          peopleText(study.site, right.people),
          'isPlain' in right.verb.action,
        ].join()
      : right;
  const rows = groupBy(rights, keyOf).map((same) => ({
    right: same.reduce((a, b) => (generality(b) > generality(a) ? b : a)),
    moves: same.map(({ verb }) => verb.action.name),
  }));
  const [moves, others] = [true, false].map((wanted) =>
    rows.filter(({ right }) => isOfMove(right) === wanted),
  );
  moves?.sort((a, b) => generality(a.right) - generality(b.right));
  return [...(moves ?? []), ...(others ?? [])].map(({ right, moves }) => [
    isOfMove(right)
      ? study.words(right).replace(/^(push to|\S+)/, inWords(moves).replace(/^push\b/, 'push to'))
      : study.words(right),
    peopleText(study.site, right.people),
  ]);
}

/** One row as a sentence, or as a table if that would be too long. */
export function rowStep(study: Study, table: Table, repositories: string): WrittenStep {
  const [right, ...others] = table.rights as [Right];
  const people = peopleText(study.site, right.people);
  const isWhole = people === NO_ONE || /^everyone( and anonymous)?$/.test(people);
  const lead = table.isExact ? 'only ' : `${NO_ONE} except `;
  const subject = people === NO_ONE || (isWhole && table.isExact) ? people : lead + people;
  const line = `${leadOf(table.scope)}${subject} can ${study.words(right, repositories)}`;
  if (others.length === 0 && fits(line, STEP_ROOM)) return { line };
  return fitsInStep(repositories) || others.length > 0
    ? tableStep(table, rowsOf(study, table.rights), repositories)
    : tableStep(table, [[study.words(right, repositories), people]]);
}

/** A scenario for the section, which is an outline if its repositories do not fit in a step. */
export function scenarioOf(study: Study, { sets, tables }: Section): Scenario {
  const [first = '', ...others] = sets;
  const isPlain = others.length === 0 && fitsInStep(first);
  const lead = leadOfSets(sets);
  const steps = tables.map((table) =>
    tableStep(table, rowsOf(study, table.rights), isPlain ? first : `${lead}<repositories>`),
  );
  return {
    title: shortened(sets.join(', ')),
    steps: withKeyword('Then', steps),
    ...(!isPlain && {
      examples: [['repositories'], ...sets.map((set) => [set.slice(lead.length)])],
    }),
  };
}

/** It leaves room for words such as "who can start a push:" before it, and for a number after it. */
const LONGEST_TITLE = 73;

export function shortened(text: string): string {
  if (text.length <= LONGEST_TITLE) return text;
  const start = text.slice(0, LONGEST_TITLE - 10);
  return start.includes(', ') ? `${start.replace(/, [^,]*$/, '')} and others` : `${start}...`;
}
