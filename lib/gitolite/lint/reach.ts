// The checks that depend on which rule decides.

import type { Finding } from '../../model/finding';
import { groupBy, inWords, unique } from '../../model/lists';
import { CannotBeWorkedOut } from '../../model/logic/language';
import { newcomers, withGroups } from '../../model/people';
import type { Person } from '../../model/question';
import { expand, type RuleLine } from '../conf/statements';
import type { Rule } from '../conf/tables';
import type { GitoliteSite } from '../site';
import { ADMIN_REPOSITORY } from '../site/names';
import { placeName, type WrittenConf } from './conf';
import { denyRead, nameWithoutDeny, refWithoutDeny } from './denies';
import { deciding, whereIs, type Doubting, type Reach, type Use } from './doubt';
import { hidden } from './hidden';
import { standingsOf } from './standing';

/** `publicUsers` stand for the public. */
export function lintReach(
  conf: WrittenConf,
  site: GitoliteSite,
  publicUsers: string[],
  administrators: Set<Person>,
): Finding[] {
  function lineOf(rule?: Rule): RuleLine | undefined {
    const place = site.reading.places.get(String(rule?.order));
    return place && conf.ruleAt(placeName(place));
  }
  const thePublic = publicUsers.map((name) => withGroups(site, { name, groups: [] }));
  const uses = standingsOf(site, [...site.people, ...thePublic, ...newcomers(site)]).flatMap(
    (others) =>
      others.flatMap((standing) =>
        standing.rules.map((rule, at): Use => ({ standing, rule, at, others })),
      ),
  );
  return groupBy(uses, ({ rule }) => lineOf(rule)).flatMap((same) => {
    const line = lineOf(same[0].rule);
    return line ? lintLine({ conf, administrators, lineOf }, line, same) : [];
  });
}

function lintLine(reach: Reach, line: RuleLine, uses: Use[]): Finding[] {
  try {
    for (const doubting of [hidden, denyRead, nameWithoutDeny, refWithoutDeny, adminByPattern]) {
      const doubt = doubting(reach, line, uses);
      if (!doubt) continue;
      const { check, message, cause = check, shownBy } = doubt;
      const { name, isNew } = shownBy.standing.scene.person;
      const example = {
        ...(!isNew && { user: name }),
        repository: whereIs(shownBy),
        ...(shownBy.ref && { ref: shownBy.ref }),
      };
      return [reach.conf.finding(line, check, message, { cause, example })];
    }
    return [];
  } catch (error) {
    if (!(error instanceof CannotBeWorkedOut)) throw error;
    const message = `whether this line decides anything cannot be worked out: ${error.why}`;
    return [reach.conf.finding(line, 'not-checked', message)];
  }
}

const adminByPattern: Doubting = ({ conf, lineOf }, line, uses) => {
  const grants = ({ perm, refex }: Rule): boolean =>
    perm.startsWith('RW') && refex.startsWith('refs/');
  const isByName = (rule: Rule): boolean =>
    expand(lineOf(rule)?.repo?.names ?? [], conf.groups).includes(ADMIN_REPOSITORY);
  const gaining = uses.filter(
    (use) =>
      use.standing.scene.repository.name === ADMIN_REPOSITORY &&
      grants(use.rule) &&
      !use.standing.rules.filter(grants).some(isByName) &&
      deciding(use),
  );
  const shownBy = gaining[0] && deciding(gaining[0]);
  if (!shownBy) return undefined;
  const whom = inWords(unique(gaining.map(({ rule }) => rule.who)));
  const message = `"${line.repo?.text}" covers ${ADMIN_REPOSITORY} too, so this lets ${whom} push to the repository that holds all rules and keys; if that is meant, say so under "repo ${ADMIN_REPOSITORY}", and if not, deny it there, above this line`;
  return { check: 'admin-pattern', message, shownBy };
};
