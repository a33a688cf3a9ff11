// The feature with a table for each kind of repository.
import { withKeyword, wrapped, type Feature, type Scenario } from '../gherkin';
import { groupBy, inWords } from '../lists';
import { NO_ONE } from '../sets';
import { asTable, overlapping } from './claims';
import { withOutlines } from './outlines';
import { isOnSite, START_PUSH } from './phrases';
import { alike, type Policy, type Study } from './policies';
import { quoted, reasonsFor } from './reasons';
import type { RepositoryKind } from './repository-kinds';
import { isToCome, type Named } from './repository-words';
import { ask, deedsIn, whoCan, type Right } from './rights';

const ABOUT =
  'Each row is exact: those it names can, and nobody else. That covers the public, and whoever is yet to join a group.';
const LONGEST_TITLE = 100;

interface Table extends Named {
  policies: [Policy, ...Policy[]];
}

/** The public doors, and who can start a push, are in the feature for live servers. */
export const isInTable = ({ deeds: [deed] }: Right): boolean =>
  deed !== undefined && !deed.door && deed !== START_PUSH && !isOnSite(deed);

export async function repositoriesFeature(study: Study): Promise<Feature> {
  const tables = alike(study.policies, isInTable).map((policies): Table => ({
    policies,
    ...study.namer.name(policies.map(({ kind }) => kind)),
  }));
  const rules = new Map(
    tables.flatMap((table) => table.exceptions.map((kind) => [kind, table] as const)),
  );
  /** The table that another is an exception to. */
  const ruleFor = ({ policies, exceptions }: Table): Table | undefined => {
    const [rule, ...others] = policies.map(({ kind }) => rules.get(kind));
    return exceptions.length === 0 && others.every((one) => one === rule) ? rule : undefined;
  };
  const everywhere = groupBy(
    tables.flatMap(({ policies }) => policies[0].reasons),
    String,
  )
    .filter(({ length }) => length > Math.max(1, tables.length / 2))
    .map(([reason]) => reason);

  const scenarios: Scenario[] = [];
  for (const table of groupBy(tables, (one) => ruleFor(one) ?? one).flatMap((family) =>
    family.sort((a, b) => Number(Boolean(ruleFor(a))) - Number(Boolean(ruleFor(b)))),
  )) {
    const [{ kind, rights, reasons }] = table.policies;
    const rule = ruleFor(table);
    const odd = rule && (await difference(study, kind, rule.policies[0].kind));
    scenarios.push({
      title: shortened(table.text) + (odd?.words ? `: ${odd.words}` : ''),
      about: quoted((odd?.reasons ?? reasons).filter((reason) => !everywhere.includes(reason))),
      steps: [
        ...withKeyword('Given', overlapping(table.policies)),
        ...withKeyword(
          'Then',
          asTable(
            rights,
            table.text,
            table.policies.some((one) => isToCome(one.kind)),
          ),
        ),
      ],
    });
  }
  return {
    title: 'Who can do what in each repository',
    tags: ['sandbox'],
    about: [...wrapped(ABOUT), '', ...quoted(everywhere)],
    scenarios: withOutlines(scenarios),
  };
}

export function shortened(text: string): string {
  const end = text.lastIndexOf(', ', LONGEST_TITLE);
  return text.length > LONGEST_TITLE && end > 0 ? `${text.slice(0, end)} and others` : text;
}

/** Who can do more in one repository than in another, and who less. */
async function difference(
  { site, casting, freeName }: Study,
  { variants: [odd] }: RepositoryKind,
  { variants: [usual] }: RepositoryKind,
): Promise<{ words: string; reasons: string[] }> {
  const cast = casting.for([odd, usual]);
  const answers = await ask(site, cast, deedsIn(site, [odd, usual], freeName));
  // The cast has the same people in each, in the same order.
  const half = cast.seats.length / 2;
  const changes = answers.map(whoCan).map(
    (can) =>
      (at: number): number =>
        Number(can[at % half] ?? 0) - Number(can[half + (at % half)] ?? 0),
  );
  const those = (sign: number): string =>
    cast.text(cast.seats.map((_, at) => changes.some((change) => change(at) === sign)));
  const [more, less] = [those(1), those(-1)];
  const deciding = answers.flatMap(({ verdicts }, row) =>
    verdicts.slice(0, half).filter((_, at) => changes[row]?.(at)),
  );
  return {
    words: inWords(
      [
        ...(more === NO_ONE ? [] : [`also ${more}`]),
        ...(less === NO_ONE ? [] : [`less for ${less}`]),
      ],
      'but',
    ),
    reasons: reasonsFor(site.files, deciding),
  };
}
