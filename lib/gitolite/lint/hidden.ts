// A line that decides nothing, because earlier ones decide all that it speaks of.

import { unique } from '../../model/lists';
import { all } from '../../model/logic/formula';
import { canHold, search } from '../../model/logic/search';
import { textOf } from '../../model/logic/variable';
import type { RuleLine } from '../conf/statements';
import type { Rule } from '../conf/tables';
import { PATH_RULE } from '../site/names';
import { somePlaces } from './conf';
import { deciding, whoIs, type Doubting, type Showing, type Use } from './doubt';
import { isDeny, isOnFiles, PATH, READ, REF } from './standing';

export const hidden: Doubting = ({ lineOf }, line, uses) => {
  if (uses.some(deciding)) return undefined;
  const hidings = uses.flatMap(hidingsOf).flatMap((one) => {
    const by = lineOf(one.rule);
    return by ? { ...one, by } : [];
  });
  const isAgainst = (other: RuleLine): boolean => isDeny(other) !== isDeny(line);
  const first = hidings.find(({ by }) => isAgainst(by)) ?? hidings[0];
  const earlier = unique(
    hidings.toSorted((a, b) => a.rule.order - b.rule.order).map(({ by }) => by),
  );
  const [against, alike] = [earlier.filter(isAgainst), earlier.filter((one) => !isAgainst(one))];
  if (!first || isDeliberate(line, uses, against, alike)) return undefined;

  const { ref = '' } = first;
  const act = ref.startsWith(PATH_RULE)
    ? `change ${ref.slice(PATH_RULE.length)}`
    : ref
      ? `push ${ref}`
      : 'read';
  const part = alike.length > 0 ? 'part of it' : 'it';
  const opposite = isDeny(line) ? `${whoIs(first)} may ${act} by` : `${part} is denied by`;
  const same = `${against.length > 0 ? 'the rest' : 'it'} is already ${isDeny(line) ? 'denied' : 'allowed'} by`;
  const what = [
    ...(against.length > 0 ? [`${opposite} ${somePlaces(against)}`] : []),
    ...(alike.length > 0 ? [`${same} ${somePlaces(alike)}`] : []),
  ];
  // Any allow lets its people read, whatever its refex.
  const givesRead = uses.some(({ standing, at }) => canHold(standing.decides(at, READ)));
  const move =
    against.length > 0 ? `move this line above ${somePlaces(against.slice(0, 1))}, or ` : '';
  const cure = move + (givesRead ? 'make it a plain R rule' : 'remove it');
  const message = `earlier rules hide this one: ${what.join(', and ')}; ${cure}`;
  return {
    check: 'unreachable',
    message,
    cause: `${isDeny(line)} ${against.length > 0}`,
    shownBy: first,
  };
};

/** The earlier rules that decide in its place, each with a request that shows it. */
function hidingsOf({ standing, at }: Use): (Showing & { rule: Rule })[] {
  // A push says more of a deny than the check before it does.
  const purposes = standing
    .purposes(at)
    .sort(([a], [b]) => Number(!a.subject) - Number(!b.subject));
  return standing.rules.slice(0, at).flatMap((rule, earlier) => {
    for (const [asked, when] of purposes) {
      const values = search(all(when, standing.decides(earlier, asked)));
      if (!values) continue;
      const ref = isOnFiles(asked) ? PATH_RULE + textOf(PATH, values) : textOf(REF, values);
      return { standing, rule, values, ref: asked.subject && ref };
    }
    return [];
  });
}

function isDeliberate(
  line: RuleLine,
  uses: Use[],
  against: RuleLine[],
  alike: RuleLine[],
): boolean {
  // To name a repository's people is worth while, even if they happen to have rights on every repository.
  const isOnAll = ({ repo }: RuleLine): boolean =>
    repo !== line.repo && repo?.names.includes('@all') === true;
  if (!isDeny(line)) return against.length === 0 && alike.some(isOnAll);
  // After an RW of the same refs, a deny keeps a later RW+ from whoever comes to be in both groups.
  const guards = ({ rule, standing: { bearing, rules } }: Use): boolean =>
    bearing.rules.some(
      (later) =>
        later.order > rule.order &&
        later.perm.includes('+') &&
        !rules.some(({ order }) => order === later.order) &&
        [rule, later].some(({ who }) => who.startsWith('@')),
    );
  const isItsPair = ({ perm, refexes }: RuleLine): boolean =>
    perm === 'RW' && refexes.join() === line.refexes.join();
  return against.length > 0 && against.every(isItsPair) && uses.some(guards);
}
