// The checks that depend on which rule Gitolite says decides.
import { topOf, type Finding } from '../../model/finding';
import { inWords, unique } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/pattern';
import { expand, MAIN_CONF } from '../conf/statements';
import type { Rule } from '../conf/tables';
import { hasOption } from '../site/conf-index';
import { ADMIN_REPOSITORY, PATH_RULE } from '../site/names';
import { casesOf, isDeny, lineOf, whoIs, type Case, type Doubting, type Reach } from './cases';
import { placeName, somePlaces, type At } from './conf';
import { hidden } from './hidden';

export async function lintReach(reach: Reach): Promise<Finding[]> {
  const { conf } = reach;
  const notChecked = (at: At, { message }: Error): Finding =>
    conf.finding(
      at,
      'not-checked',
      `which rules decide here was not checked. ${message.slice(0, -1)}`,
    );
  try {
    const { byLine, unknown } = await casesOf(reach);
    const findings = [...byLine].flatMap(([line, cases]) => {
      const [doubt] = [hidden, denyRead, nameWithoutDeny, adminByPattern].flatMap(
        (doubting) => doubting(reach, line, cases) ?? [],
      );
      if (!doubt) return [];
      const { check, message, cause, ref, shownBy } = doubt;
      const { person, standing } = shownBy;
      const example = {
        ...(!person.toCome && { user: person.name }),
        repository: standing.bearing.name,
        ...(ref && ref !== 'any' && { ref }),
      };
      return conf.finding(line, check, message, { cause, example });
    });
    return [...findings, ...[...unknown].map(([line, error]) => notChecked(line, error))];
  } catch (error) {
    if (error instanceof CannotBeWorkedOut) return [notChecked(topOf(MAIN_CONF), error)];
    throw error;
  }
}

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
      ? `; with that option ${somePlaces(others)} would stop reads and pushes too, for all whom no rule above it allows`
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
  const whom = inWords(unique(gaining.map(({ rule }) => rule.who)));
  const message = `"${line.repo?.text}" covers ${ADMIN_REPOSITORY} too, so this lets ${whom} push to the repository that holds all rules and keys; if that is meant, say so under "repo ${ADMIN_REPOSITORY}", and if not, deny it there, above this line`;
  return { check: 'admin-pattern', message, cause: 'admin-pattern', shownBy };
};
