// What two versions of a Gitolite site can differ in, beyond the actions that `access` shows.
import { unsettled } from '../../model/compare-scope';
import { unique } from '../../model/lists';
import { THE_PUBLIC, type Question } from '../../model/question';
import type { Remainder, Verb } from '../../model/site';
import { survey, type Scope } from '../../model/survey';
import { repositoriesToCome } from '../../model/survey-site';
import { onDoors, onMerges, onRoles } from './finer-changes';
import type { GitoliteSite } from './index';
import { programsFor } from './judge';
import { hasPathRules } from './ways';

/** The site's own code, which a server may run. */
const CODE = /(^|\/)(VREF|hooks|triggers|commands|syntactic-sugar)\/|^local\//;
/** Settings that the model has no use for: those that it knows, and those that grant nothing. */
const UNDERSTOOD =
  /^(gitweb|cgit|hooks|multimailhook|gc|pack)\.|^receive\.deny(Deletes|NonFastForwards)$|^gitolite-options\.(deny-rules|default\.roles|daemon$|gitweb$|CREATE_IS_C|DELETE_IS_D|MERGE_CHECK)/i;
/** A rule about files holds for each move apart. `change-file` shows it for a fast-forward. */
export const FILE_VERBS = ['change', 'create', 'force-push', 'delete', 'merge'].map(
  (move): Verb => ({ name: `${move}-file`, subject: 'path' }),
);

export async function remainderOf(older: GitoliteSite, newer: GitoliteSite): Promise<Remainder> {
  const sites = [older, newer];
  const paths = unique(sites.flatMap(({ files }) => [...files.keys()]));
  const uncompared = paths.filter(
    (path) => CODE.test(path) && older.files.get(path) !== newer.files.get(path),
  );

  const hasMore = ({ index }: GitoliteSite): boolean =>
    [...index.tables.paragraphs.values()].some(
      ({ rules, settings }) =>
        rules.some(({ refex }) => refex.startsWith('VREF/')) ||
        settings.some(({ key }) => !UNDERSTOOD.test(key)),
    );
  const hasContents = sites.some(hasMore);

  const toCome = await repositoriesToCome(sites, new Set());
  const people = [...newer.people, ...newer.peopleToCome(), THE_PUBLIC];
  const questions = await onRoles(sites, people, toCome);
  const repositories = [...newer.repositories, ...toCome];
  for (const scope of unsettled(sites, { people, repositories }))
    questions.push(
      ...(await onDoors(sites, scope)),
      ...(await onMerges(sites, scope)),
      ...(hasContents ? await onContents(sites, scope, uncompared) : []),
    );
  return { questions, uncompared: sentence(uncompared) };
}

/** Adds to `uncompared` the programs and settings that differ. */
async function onContents(
  sites: GitoliteSite[],
  scope: Scope,
  uncompared: string[],
): Promise<Question[]> {
  const { people } = scope;
  const all = await survey(sites, { ...scope, verbs: [] });
  const withPathRules = all.repositories.flatMap(({ repository, rows }) => {
    const standings = rows.map(({ person }) =>
      sites.map((site) => site.standing(person, repository)),
    );
    for (const pair of standings) {
      const [was, is] = pair.map((one) => [
        ...one.rules.flatMap(({ perm, refex }) =>
          programsFor(one).includes(refex) ? `${perm} ${refex}` : [],
        ),
        ...[...one.bearing.settings].flatMap(([key, value]) =>
          UNDERSTOOD.test(key) ? [] : `${key} = ${value}`,
        ),
      ]) as [string[], string[]];
      const changed = [...was, ...is].filter((one) => !was.includes(one) || !is.includes(one));
      if (was.join() !== is.join()) uncompared.push(...(changed.length > 0 ? changed : is));
    }
    return standings.flat().some(hasPathRules) ? repository : [];
  });

  const { repositories } = await survey(sites, {
    people,
    repositories: withPathRules,
    verbs: FILE_VERBS,
  });
  return repositories.flatMap(({ repository, rows, rowOf }) =>
    people.flatMap((person, index): Question[] => {
      const { actions = [], verdicts: [before, after] = [] } = rows[rowOf[index] as number] ?? {};
      const changed = actions.filter((_, at) => before?.[at]?.allowed !== after?.[at]?.allowed);
      const shown = new Set(
        changed.flatMap(({ name, target }) => (name === 'change-file' ? target : [])),
      );
      return changed
        .filter(({ target }) => !shown.has(target))
        .map((action) => ({ person, repository, action }));
    }),
  );
}

const sentence = (parts: string[]): string[] =>
  parts.length > 0
    ? [`These changed, and only the server can tell what they do: ${unique(parts).join(', ')}.`]
    : [];
