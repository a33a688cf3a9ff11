// A line that decides nothing, because earlier ones decide all that it speaks of.
import { unique } from '../../model/lists';
import type { RuleLine } from '../conf/statements';
import { PATH_RULE } from '../site/names';
import { isDeny, lineOf, whoIs, type Case, type Doubting } from './cases';
import { somePlaces } from './conf';

export const hidden: Doubting = (reach, line, cases) => {
  if (cases.some(({ decides }) => decides)) return undefined;
  const hidings = cases.flatMap((shownBy) =>
    [...shownBy.hiddenBy].flatMap(([at, ref]) => {
      const rule = shownBy.standing.rules[at];
      const by = lineOf(reach, rule);
      return by ? { shownBy, ref, by, order: rule?.order ?? 0 } : [];
    }),
  );
  const isAgainst = (other: RuleLine): boolean => isDeny(other) !== isDeny(line);
  const first = hidings.find(({ by }) => isAgainst(by)) ?? hidings[0];
  const earlier = unique(hidings.toSorted((a, b) => a.order - b.order).map(({ by }) => by));
  const [against, alike] = [earlier.filter(isAgainst), earlier.filter((one) => !isAgainst(one))];
  if (!first || isDeliberate(line, cases, against, alike)) return undefined;

  const { shownBy, ref } = first;
  const act = ref.startsWith(PATH_RULE) ? `change ${ref.slice(PATH_RULE.length)}` : `push ${ref}`;
  const part = alike.length > 0 ? 'part of it' : 'it';
  const opposite = isDeny(line) ? `${whoIs(shownBy)} may ${act} by` : `${part} is denied by`;
  const same = `${against.length > 0 ? 'the rest' : 'it'} is already ${isDeny(line) ? 'denied' : 'allowed'} by`;
  const what = [
    ...(against.length > 0 ? [`${opposite} ${somePlaces(against)}`] : []),
    ...(alike.length > 0 ? [`${same} ${somePlaces(alike)}`] : []),
  ];
  // Any allow lets its people read, whatever its refex.
  const givesRead = cases.some(({ read, index }) => read.index === index);
  const move =
    against.length > 0 ? `move this line above ${somePlaces(against.slice(0, 1))}, or ` : '';
  const cure = move + (givesRead ? 'make it a plain R rule' : 'remove it');
  const message = `earlier rules hide this one: ${what.join(', and ')}; ${cure}`;
  return {
    check: 'unreachable',
    message,
    cause: `${isDeny(line)} ${against.length > 0}`,
    shownBy,
    ref,
  };
};

function isDeliberate(
  line: RuleLine,
  cases: Case[],
  against: RuleLine[],
  alike: RuleLine[],
): boolean {
  // To name a repository's people is worth while, even if they happen to have rights on every repository.
  const isOnAll = ({ repo }: RuleLine): boolean =>
    repo !== line.repo && repo?.names.includes('@all') === true;
  if (!isDeny(line)) return against.length === 0 && alike.some(isOnAll);
  // After an RW of the same refs, a deny keeps a later RW+ from whoever comes to be in both groups.
  const guards = ({ rule, standing: { bearing, rules } }: Case): boolean =>
    bearing.rules.some(
      (later) =>
        later.order > rule.order &&
        later.perm.includes('+') &&
        !rules.includes(later) &&
        [rule, later].some(({ who }) => who.startsWith('@')),
    );
  const isItsPair = ({ perm, refexes }: RuleLine): boolean =>
    perm === 'RW' && refexes.join() === line.refexes.join();
  return against.length > 0 && against.every(isItsPair) && cases.some(guards);
}
