// Denies that do less than they seem to, and allows that do nothing for want of one.

import { unique } from '../../model/lists';
import { all, holds, is } from '../../model/logic/formula';
import { both } from '../../model/logic/language';
import { regex } from '../../model/logic/regex';
import { canHold, search } from '../../model/logic/search';
import { textOf } from '../../model/logic/variable';
import type { Rule } from '../conf/tables';
import { PATH_RULE, refexLanguage } from '../site/names';
import { placeName, somePlaces } from './conf';
import { deciding, isTotal, whereIs, whoIs, type Doubting, type Use } from './doubt';
import { isDeny, READ, REF, type Asked } from './standing';

/** Gitolite passes over deny rules until it knows the ref, and a read has none. */
export const denyRead: Doubting = ({ lineOf }, line, uses) => {
  const width = ({ who }: Rule): number => (who === '@all' ? 2 : Number(who.startsWith('@')));
  for (const { standing, rule, at } of isDeny(line)
    ? uses.filter((use) => isTotal(use.rule))
    : []) {
    for (const [index, allow] of standing.rules.entries()) {
      const allowing = lineOf(allow);
      // An allow above a deny, for the same people or fewer, is meant as an exception to it.
      const isException =
        index < at &&
        width(allow) <= width(rule) &&
        (rule.who === '@all' || allowing?.repo === line.repo);
      if (isDeny(allow) || isException || !allowing) continue;
      const values = search(all(rule.when, standing.decides(index, READ)));
      if (!values) continue;

      const hasOption = holds(standing.bearing.hasOption('deny-rules'), values);
      const partial = standing.bearing.rules.filter(
        (one) => isDeny(one) && !isTotal(one) && holds(one.when, values),
      );
      const others = hasOption ? [] : unique(partial.flatMap((one) => lineOf(one) ?? []));
      const withRepo = allowing.repo === line.repo ? '' : `, under "${line.repo?.text}" again,`;
      const cures = [
        ...(index < at ? [`put this line${withRepo} above that one`] : []),
        ...(hasOption ? [] : ['add "option deny-rules = 1"']),
      ];
      const caution =
        others.length > 0
          ? `; with that option ${somePlaces(others)} would stop reads and pushes too, for all whom no rule above it allows`
          : '';
      const shownBy = { standing, values };
      const message = `a deny stops reads only under deny-rules, and if no allow comes first, so ${whoIs(shownBy)} can still read ${whereIs(shownBy)}, by ${placeName(allowing)}; ${cures.join(', and ')}${caution}`;
      return { check: 'deny-read', message, shownBy };
    }
  }
  return undefined;
};

/** A file that no rule matches is allowed. */
export const nameWithoutDeny: Doubting = (_, line, uses) => {
  const own = uses.filter(
    ({ rule }) => rule.perm.startsWith('RW') && rule.refex.startsWith(PATH_RULE),
  );
  const turns = ({ standing, at }: Use): boolean =>
    standing.pushes.some((asked) =>
      canHold(all(standing.decides(at, asked), standing.turns(at, asked))),
    );
  const shownBy = own.some(turns) ? undefined : own.map(deciding).find(Boolean);
  if (!shownBy) return undefined;
  const message = `a file that no rule matches is allowed anyway, so this limits nobody: it does nothing without "- ${PATH_RULE} = ${line.users.join(' ')}" below it`;
  return { check: 'name-without-deny', message, shownBy };
};

/** A rule on one of these is meant to keep others out. A rule on any other is as likely to keep its own people in. */
const GUARDED = regex('^refs/(heads/(master$|main$|trunk$|stable|release|prod)|tags/)');

/** An allow keeps nobody out, so a later one for every ref gives others the same. */
export const refWithoutDeny: Doubting = ({ lineOf, administrators }, line, uses) => {
  const narrow = uses.filter(
    ({ rule }) =>
      rule.perm.startsWith('RW') && !/^(VREF|refs\/(heads\/)?(\.\*)?$)|\/USER\//.test(rule.refex),
  );
  for (const { rule, others } of narrow) {
    // Whoever wrote a deny of the same refs knows this, and has said whom it is for.
    if (others[0]?.bearing.rules.some((one) => isDeny(one) && one.refex === rule.refex)) continue;
    const isGuarded = is(REF, both(refexLanguage(rule.refex, ''), GUARDED));
    for (const standing of others) {
      if (
        administrators.has(standing.scene.person) ||
        standing.rules.some((one) => lineOf(one) === line)
      )
        continue;
      for (const [at, later] of standing.rules.entries()) {
        const by = lineOf(later);
        const isAsStrong = [...rule.perm].every((letter) => later.perm.includes(letter));
        if (
          later.order < rule.order ||
          !isTotal(later) ||
          !isAsStrong ||
          !by ||
          by.repo !== line.repo
        )
          continue;
        const values = search(all(isGuarded, standing.decides(at, standing.pushes[0] as Asked)));
        if (!values) continue;
        const shownBy = { standing, values, ref: textOf(REF, values) };
        const message = `an allow keeps nobody out, so ${whoIs(shownBy)} may push ${shownBy.ref} too, by ${placeName(by)}; to keep it for ${line.users.join(' ')}, add "- ${line.refexes.join(' ')} = @all" below this line`;
        return { check: 'ref-without-deny', message, shownBy };
      }
    }
  }
  return undefined;
};
