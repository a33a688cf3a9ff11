// The checks that depend on which rule Gitolite says decides.
import { topOf, type Check, type Finding } from '../../model/finding';
import { groupBy, inWords, unique } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/pattern';
import { expand, MAIN_CONF, type RuleLine } from '../conf/statements';
import type { Rule } from '../conf/tables';
import { hasOption } from '../site/conf-index';
import { ADMIN_REPOSITORY, PATH_RULE } from '../site/names';
import { casesByLine, lineOf, type Case, type Reach } from './cases';
import { placeName } from './conf';

interface Doubt {
  check: Check;
  message: string;
  cause: string;
  shownBy: Case;
  ref?: string;
}
type Doubting = (reach: Reach, line: RuleLine, cases: Case[]) => Doubt | undefined;

export async function lintReach(reach: Reach): Promise<Finding[]> {
  const { conf } = reach;
  const notChecked = (at: { file: string; line: number }, { message }: Error): Finding =>
    conf.finding(
      at,
      'not-checked',
      `which rules decide here was not checked. ${message.slice(0, -1)}`,
    );
  try {
    return [...(await casesByLine(reach))].flatMap(([line, cases]) => {
      if (cases instanceof Error) return notChecked(line, cases);
      const [doubt] = [hidden, denyRead, nameWithoutDeny, adminByPattern].flatMap(
        (doubting) => doubting(reach, line, cases) ?? [],
      );
      if (!doubt) return [];
      const {
        check,
        message,
        cause,
        ref,
        shownBy: { person, standing },
      } = doubt;
      const example = {
        ...(!person.toCome && { user: person.name }),
        repository: standing.bearing.name,
        ...(ref && ref !== 'any' && { ref }),
      };
      return conf.finding(line, check, message, { cause, example });
    });
  } catch (error) {
    if (error instanceof CannotBeWorkedOut) return [notChecked(topOf(MAIN_CONF), error)];
    throw error;
  }
}

const whoIs = ({ person }: Case): string => person.toCome ?? person.name;
const isDeny = ({ perm }: { perm: string }): boolean => perm === '-';
const some = (lines: RuleLine[]): string => inWords(lines.slice(0, 3).map(placeName), 'or');

const hidden: Doubting = (reach, line, cases) => {
  const shownBy = cases.find(({ hiddenBy }) => hiddenBy.size > 0);
  if (!shownBy || cases.some(({ decides }) => decides)) return undefined;
  const earlier = unique(
    cases.flatMap(({ hiddenBy, standing }) =>
      [...hiddenBy.keys()].flatMap((at) => lineOf(reach, standing.rules[at]) ?? []),
    ),
  ).sort((a, b) => reach.conf.rules.indexOf(a) - reach.conf.rules.indexOf(b));
  const isAgainst = (other: { perm: string }): boolean => isDeny(other) !== isDeny(line);
  const [against, alike] = [earlier.filter(isAgainst), earlier.filter((one) => !isAgainst(one))];
  // To name a repository's people is worth while, even if they happen to have rights on every repository.
  const isOnAll = ({ repo }: RuleLine): boolean =>
    repo !== line.repo && repo?.names.includes('@all') === true;
  if (!isDeny(line) && against.length === 0 && alike.some(isOnAll)) return undefined;

  const shows = (one: Case): [number, string] | undefined =>
    [...one.hiddenBy].find(([at]) => isAgainst(one.standing.rules[at] as Rule));
  const best = cases.find(shows) ?? shownBy;
  const [, ref] = shows(best) ?? ([...best.hiddenBy][0] as [number, string]);
  const pushing = ref.startsWith(PATH_RULE)
    ? `change ${ref.slice(PATH_RULE.length)}`
    : `push ${ref}`;
  const [does, doesNot] = isDeny(line)
    ? ['denies', `lets ${whoIs(best)} ${pushing}`]
    : ['allows', alike.length > 0 ? 'denies part of it' : 'denies it'];
  const what = [
    ...(against.length > 0 ? [`${some(against)} already ${doesNot}`] : []),
    ...(alike.length > 0
      ? [
          `${some(alike)} already ${does} ${against.length > 0 ? 'the rest' : 'all that this would'}`,
        ]
      : []),
  ];
  // Any allow lets its people read, whatever its refex.
  const remove = cases.some(({ read, index }) => read.index === index)
    ? 'make it an R rule'
    : 'remove it';
  const cure =
    against.length > 0 ? `move this line above ${some(against.slice(0, 1))}, or ${remove}` : remove;
  const message = `earlier rules hide this one: ${what.join(', and ')}; ${cure}`;
  return {
    check: 'unreachable',
    message,
    cause: `${does} ${against.length > 0}`,
    shownBy: best,
    ref,
  };
};

/** Gitolite passes over deny rules until it knows the ref, and a read has none. */
const denyRead: Doubting = (reach, line, cases) => {
  const isTotal = ({ refex }: Rule): boolean => /^refs\/(\.\*)?$/.test(refex);
  const width = ({ who }: Rule): number => (who === '@all' ? 2 : Number(who.startsWith('@')));
  const allowOf = ({ standing, read }: Case): Rule => standing.rules[read.index] as Rule;
  /** An allow just above a deny, for the same people or fewer, is meant as an exception to it. */
  const isException = (one: Case): boolean =>
    one.read.index < one.index &&
    width(allowOf(one)) <= width(one.rule) &&
    (one.rule.who === '@all' || lineOf(reach, allowOf(one))?.repo === line.repo);
  const shownBy = cases.find(
    (one) => isDeny(line) && isTotal(one.rule) && one.read.allowed && !isException(one),
  );
  const allow = shownBy && lineOf(reach, allowOf(shownBy));
  if (!allow) return undefined;

  const { bearing } = shownBy.standing;
  const others = unique(
    bearing.rules.flatMap((rule) => (isDeny(rule) && !isTotal(rule) && lineOf(reach, rule)) || []),
  );
  const withRepo = allow.repo === line.repo ? '' : `, under "${line.repo?.text}" again,`;
  const cures = [
    ...(shownBy.read.index < shownBy.index ? [`put this line${withRepo} above that one`] : []),
    ...(hasOption(bearing, 'deny-rules') ? [] : ['add "option deny-rules = 1"']),
  ];
  const caution =
    others.length > 0 && !hasOption(bearing, 'deny-rules')
      ? `; with that option ${some(others)} would stop reads and pushes too, for all whom no rule above it allows`
      : '';
  const message = `a deny stops reads only under deny-rules, and if no allow comes first, so ${whoIs(shownBy)} can still read ${bearing.name}, by ${placeName(allow)}; ${cures.join(', and ')}${caution}`;
  return { check: 'deny-read', message, cause: 'deny-read', shownBy };
};

/** A file that no rule matches is allowed. */
const nameWithoutDeny: Doubting = (_, line, cases) => {
  const own = cases.filter(
    ({ rule }) => rule.perm.startsWith('RW') && rule.refex.startsWith(PATH_RULE),
  );
  const shownBy = own.find(({ decides }) => decides);
  if (!shownBy || own.some(({ turns }) => turns)) return undefined;
  const message = `a file that no rule matches is allowed anyway, so this limits nobody: it does nothing without "- ${PATH_RULE} = ${line.users.join(' ')}" below it`;
  return { check: 'name-without-deny', message, cause: 'name-without-deny', shownBy };
};

const adminByPattern: Doubting = (reach, line, cases) => {
  const grants = ({ perm, refex }: Rule): boolean =>
    perm.startsWith('RW') && refex.startsWith('refs/');
  const isByName = (rule: Rule): boolean =>
    expand(lineOf(reach, rule)?.repo?.names ?? [], reach.conf.groups).includes(ADMIN_REPOSITORY);
  const gaining = cases.filter(
    ({ standing: { bearing, rules }, rule, decides }) =>
      bearing.name === ADMIN_REPOSITORY &&
      decides &&
      grants(rule) &&
      !rules.filter(grants).some(isByName),
  );
  const [shownBy] = gaining;
  if (!shownBy) return undefined;
  const whom = inWords(groupBy(gaining, ({ rule }) => rule.who).map(([{ rule }]) => rule.who));
  const message = `"${line.repo?.text}" covers ${ADMIN_REPOSITORY} too, so this lets ${whom} push to the repository that holds all rules and keys; if that is meant, say so under "repo ${ADMIN_REPOSITORY}", and if not, deny it there, above this line`;
  return { check: 'admin-pattern', message, cause: 'admin-pattern', shownBy };
};
