// The repositories that could be created with no edit to the conf.
import { kindWords } from '../../model/kind-words';
import { freeExample, split, traceOf } from '../../model/kinds';
import { cached, groupBy, unique } from '../../model/lists';
import { sourceOf, type Pattern } from '../../model/pattern';
import { fillIn, WHO, type Person, type Repository } from '../../model/question';
import type { Site } from '../../model/site';
import { asTemplate, SOMEBODY } from '../../model/survey';
import { REPOSITORIES } from './names';

/**
 * Each kind of name comes twice: made by whoever is asked about, and made by another. `rolesIn` gives
 * the roles that count in a repository. With it, names that nobody may create come too.
 */
export async function repositoriesToCome(
  site: Site,
  within: Pattern[],
  rolesIn?: (repository: Repository) => string[],
): Promise<Repository[]> {
  const patterns = [...site.namePatterns(), ...within];
  const taken = new Set(site.repositories.map(({ name }) => name));
  const isPersonal = patterns.some((pattern) => typeof pattern !== 'string');
  const sources = patterns.map((pattern) => sourceOf(pattern, SOMEBODY));
  const everyone = [...site.peopleToCome(), ...site.people];
  const found = new Map<string, Repository[]>();
  const made = new Map<string, Person[]>();
  /** The site's own user needs a second maker, as to them their own is not another's. */
  const areEnough = ([first, second]: Person[]): boolean => Boolean(first?.toCome ?? second);

  for (const makers of groupBy(everyone, ({ name }) => isPersonal && traceOf(name, sources))) {
    const who = makers[0].name;
    const { kinds, patterns: filled } = split(
      REPOSITORIES,
      patterns.map((pattern) => sourceOf(pattern, who)),
    );
    const own = patterns.flatMap((one) =>
      typeof one === 'string' ? [] : filled.indexOf(sourceOf(one, who)),
    );
    for (const kind of kinds) {
      const example = freeExample(kind, taken);
      const maker = own.some((at) => kind.matches[at]) ? who : undefined;
      const key = `${kind.matches.join()} ${maker ? asTemplate(example ?? '', maker) : ''}`;
      const chosen = cached(made, key, () => []);
      if (!example || areEnough(chosen)) continue;
      const toCome = kindWords([kind], isPersonal ? who : undefined);
      const theirs = {
        name: asTemplate(example, maker),
        toCome,
        creator: WHO,
        given: `made by ${WHO}`,
      };
      const verdicts = await site.ask(
        makers.map((person) => ({
          person,
          repository: theirs,
          action: { name: 'create-repository' },
        })),
      );
      for (const able of makers.filter((_, at) => verdicts[at]?.allowed)) {
        if (areEnough(chosen)) break;
        const earlier = chosen.push(able) > 1 ? (found.get(key) ?? []) : [theirs];
        const name = fillIn(theirs.name, able.name);
        const another = {
          name,
          toCome: toCome.replaceAll(WHO, '<creator>'),
          creator: able.name,
          given: `made by ${able.toCome ? 'someone else' : able.name}`,
        };
        const withRoles = (rolesIn?.(another) ?? []).map((role): Repository => ({
          ...another,
          roles: [[role, WHO]],
          given: `${another.given}, with ${WHO} in ${role}`,
        }));
        found.set(key, [...earlier, another, ...withRoles]);
      }
      if (rolesIn && !maker && !found.has(key)) {
        found.set(key, [
          { name: example, toCome, given: 'if the server has one that the conf does not name' },
        ]);
      }
    }
  }
  return unique([...found.values()].flat());
}
