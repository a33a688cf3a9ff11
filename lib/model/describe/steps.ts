// Sets out proved rows as steps.

import { shortened, WIDTH, withKeyword, type Scenario, type WrittenStep } from '../gherkin';
import { groupBy, inWords } from '../lists';
import { NO_ONE } from '../sets';
import { fits } from './area-names';
import type { Right } from './kind-rows';
import { peopleText } from './people-sets';
import type { Scope } from './proofs';
import { isRefMove, type Section, type Table } from './sections';
import type { Study } from './study';

export const leadOf = (scope: Scope): string => (scope === 'open' ? '' : 'as things stand, ');

/** What is left of a line for the words after its keyword. */
export const STEP_ROOM = WIDTH - '    Then '.length;

const fitsInStep = (repositories: string): boolean =>
  fits(repositories, STEP_ROOM - 'as things stand, in  exactly these people can:'.length);

/**
 * Without `repositories`, each row names its own, or is about the site as a whole. A step cannot go on
 * in the next line, so a long set goes in the table.
 */
export function tableStep(
  { scope, isExact }: Pick<Table, 'scope' | 'isExact'>,
  rows: string[][],
  repositories?: string,
): WrittenStep {
  const isInTable = repositories !== undefined && !fitsInStep(repositories);
  const where = repositories && !isInTable ? `in ${repositories} ` : '';
  return {
    line: `${leadOf(scope)}${where}${isExact ? 'exactly' : 'at most'} these people can:`,
    table: isInTable ? [['in', repositories], ...rows] : rows,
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
  const isWhole = /^everyone( and anonymous)?$/.test(people) && !table.isEmpty;
  const lead = table.isExact ? 'only ' : `${NO_ONE} except `;
  const subject = people === NO_ONE || (isWhole && table.isExact) ? people : lead + people;
  const line = `${leadOf(table.scope)}${subject} can ${study.words(right, repositories)}`;
  if (others.length === 0 && fits(line, STEP_ROOM)) return { line };
  return tableStep(table, rowsOf(study, table.rights), repositories);
}

export function scenarioOf(study: Study, { set, tables }: Section): Scenario {
  const steps = tables.map((table) => tableStep(table, rowsOf(study, table.rights), set));
  return { title: shortened(set), steps: withKeyword('Then', steps) };
}
