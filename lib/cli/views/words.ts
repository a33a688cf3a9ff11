// Short ways to name many people, repositories and actions.
import { cached, groupBy, inWords } from '../../model/lists';
import { MOVES, type Action, type Person, type Repository, type Verdict } from '../../old/model';
import { refWords } from '../../old/refs';
import { ANY_USER } from '../../old/samples';

const MOST_NAMES = 8;

export const some = (names: string[], most = MOST_NAMES): string =>
  names.length > most + 1
    ? `${names.slice(0, most).join(', ')} and ${names.length - most} more`
    : names.join(', ');

/** Names a set of people, by indexes. Past `most`, groups that are there whole stand for their members. */
export function peopleNamer(people: Person[], most = MOST_NAMES): (indexes: number[]) => string {
  const members = new Map<string, Person[]>();
  for (const person of people.filter(({ example }) => !example))
    for (const group of person.groups) cached(members, group, () => []).push(person);
  const examples = people.filter(({ example }) => example);
  const largestFirst = [...members].sort(([, a], [, b]) => b.length - a.length);

  return (indexes) => {
    const chosen = indexes.map((index) => people[index] as Person);
    const real = new Set(chosen.filter(({ example }) => !example));
    const left = new Set(real);
    const groups = (real.size > most ? largestFirst : []).flatMap(([group, all]) => {
      if (!all.every((one) => real.has(one)) || all.filter((one) => left.has(one)).length < 3)
        return [];
      for (const one of all) left.delete(one);
      return `all ${all.length} in ${group}`;
    });
    const names = [...groups, ...[...left].map(({ name }) => name)];
    return [some(names, most), exampleWords(chosen, examples)].filter(Boolean).join(', ');
  };
}

function exampleWords(chosen: Person[], all: Person[]): string {
  const kinds = (people: Person[], size: number): string[][] =>
    people.flatMap(({ joined }) => (joined?.length === size ? [joined] : []));
  if (kinds(chosen, 0).length > 0) {
    const others = kinds(
      all.filter((one) => !chosen.includes(one)),
      1,
    ).flat();
    return others.length > 0 ? `${ANY_USER} not in ${inWords(others, 'or')}` : ANY_USER;
  }
  const groups = [
    ...kinds(chosen, 1).flat(),
    ...kinds(chosen, 2).map((pair) => `both ${inWords(pair)}`),
  ];
  const named = chosen.flatMap(({ example, joined }) => (example && !joined ? example : []));
  return [...(groups.length > 0 ? [`anyone in ${inWords(groups, 'or')}`] : []), ...named].join(
    ', ',
  );
}

export function repositoryWords({ name, example, given }: Repository): string {
  return example ? `${name} (example${given ? `: ${given}` : ''})` : name;
}

export const isMove = ({ name }: Action): boolean => MOVES.some((move) => move === name);

/** Such as `read; create and delete tags; add user to group (staff)`. `all` are the repository's actions. */
export function actionWords(actions: Action[], all: Action[]): string {
  /** Verbs that have the same objects share them. */
  const phrases = (list: Action[], objectsOf: (same: Action[]) => string): [string[], string][] =>
    groupBy(
      groupBy(list, ({ name, target }) => name + String(!target)),
      objectsOf,
    ).map((same) => [same.map(([{ name }]) => name), objectsOf(same[0])]);
  const commands = actions.filter((action) => !isMove(action) && action.name !== 'read');
  return [
    ...(actions.some(({ name }) => name === 'read') ? ['read'] : []),
    ...phrases(actions.filter(isMove), (same) => refWords(same, all)).map(
      ([verbs, refs]) => `${inWords(verbs)} ${refs}`,
    ),
    ...phrases(commands, (same) => same.flatMap(({ target }) => target ?? []).join(', ')).map(
      ([verbs, targets]) => verbs.join(', ').replaceAll('-', ' ') + (targets && ` (${targets})`),
    ),
  ].join('; ');
}

export const ruleWords = ({ decidedBy, reason }: Verdict): string =>
  decidedBy === 'fallthru'
    ? 'no rule (fallthru)'
    : [decidedBy, reason && `"${reason}"`].filter(Boolean).join(' ');

/** Lines of at most `width`, where the words allow it. Control characters could redraw a terminal. */
export function wrap(text: string, width: number): string[] {
  const printable = text.replace(/\p{Cc}/gu, '?');
  return printable.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S{1,${width}}`, 'g')) ?? [''];
}

export const markdownText = (text: string): string =>
  text.replace(/\p{Cc}/gu, ' ').replace(/[\\`*_[\]<>|~&#!$@]/g, '\\$&');
