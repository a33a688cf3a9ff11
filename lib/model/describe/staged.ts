// Gitano's scenarios that must first make or change a repository, since no set covers what they are about.
import { withKeyword, type Scenario } from '../gherkin';
import { unique, uniqueBy } from '../lists';
import { WHO, type Files, type Repository } from '../question';
import { asTable } from './claims';
import { READ, START_PUSH, type Deed } from './phrases';
import {
  ALLOW_ALL,
  alike,
  homeOf,
  isSame,
  policyOf,
  withRules,
  type Policy,
  type Study,
} from './policies';
import { isInTable } from './repositories';
import type { RepositoryKind } from './repository-kinds';

const OWNER = 'owner';
const ADMIN_REF = 'refs/gitano/admin';
const LIST = 'list@example.invalid';
const STARTING = 'allow "A push may start" [operation exact write]';
const OWN_RULES: [words: string, text: string][] = [
  ['allow everything', ALLOW_ALL],
  ['allow nothing', 'deny "The repository allows nothing"'],
  ['only let a push start', STARTING],
];
const MOST_DEFINITIONS = 12;

/** For each table, a repository with no settings that the administrator can make. */
const examples = ({ policies }: Study): Repository[] =>
  alike(policies, isInTable).flatMap(
    (same) =>
      same
        .flatMap(({ kind }) => (kind.conditions.length === 0 ? kind.variants[0] : []))
        .find(
          ({ toCome, given, settings, name }) =>
            toCome && settings && !given && !name.includes(WHO),
        ) ?? [],
  );

const owned = (repository: Repository, owner: string): Repository => ({
  ...repository,
  settings: { ...repository.settings, 'project.owner': owner },
});

const kindOf = (repository: Repository): RepositoryKind => ({
  variants: [repository, owned(repository, WHO)],
  conditions: [],
});

const making = ({ name, toCome }: Repository): string[] =>
  toCome ? [`a user ${OWNER}`, `admin creates repository ${name} for ${OWNER}`] : [];

/** What a repository's own rules can decide, and what the site's decide first. */
export async function ownRules(study: Study): Promise<Scenario[]> {
  if (!study.site.heeds) return [];
  const scenarios: Scenario[] = [];
  const show = ({ kind, rights }: Policy, words: string, docString: string): void => {
    const [repository] = kind.variants;
    const { name } = repository;
    const given = [
      ...making(repository),
      { line: `admin pushes these rules to ${name}:`, docString },
    ];
    const rows = rights.filter((right) => isInTable(right) || right.deeds[0] === START_PUSH);
    scenarios.push({
      title: `${name}, if its own rules ${words}`,
      steps: [...withKeyword('Given', given), ...withKeyword('Then', asTable(rows, name))],
    });
  };

  for (const first of study.site.heeds.rules ? examples(study) : []) {
    const kind = kindOf(first);
    const under = (text: string): Promise<Policy> => policyOf(study, withRules(kind, text));
    if (isSame(await under(ALLOW_ALL), await policyOf(study, kind))) continue;
    const uses = (scenarios.length > 0 ? [] : definitionsForOwnRules(study.site.files)).map(
      (name) => [`allow ${name}`, `${STARTING}\nallow "The repository allows it" ${name}`] as const,
    );
    const seen: Policy[] = [];
    for (const [words, text] of [...OWN_RULES, ...uses]) {
      const policy = await under(text);
      if (!seen.some((one) => isSame(one, policy))) show(policy, words, text);
      seen.push(policy);
    }
  }
  const [home, [first]] = [homeOf(study.policies), examples(study)];
  async function showOpen(kind: RepositoryKind, deeds?: Deed[]): Promise<void> {
    show(await policyOf(study, withRules(kind, ALLOW_ALL), deeds), 'allow everything', ALLOW_ALL);
  }
  if (home && scenarios.length > 0) await showOpen(home.kind);
  // Where they decide nothing, that is shown too, as one line of the site's rules would change it.
  else if (first && (await takesRules(study, first)))
    await showOpen(kindOf(first), [READ, START_PUSH]);
  return scenarios;
}

/** Whether an administrator can push rules to it. */
async function takesRules({ site }: Study, repository: Repository): Promise<boolean> {
  const person = { name: 'admin', groups: ['gitano-admin'], isSupposed: true };
  const way = { words: '', to: { change: ['rules/main.lace'] } };
  const action = { name: 'fast-forward', ref: ADMIN_REF, way };
  return (await site.ask([{ person, repository, action }])).every(({ allowed }) => allowed);
}

/** Whether a setting that opens other repositories would open the one that holds the rules. */
export async function adminSettings(study: Study): Promise<Scenario[]> {
  const [home] = homeOf(study.policies)?.kind.variants ?? [];
  const all = study.policies.flatMap(({ kind }) => kind.variants);
  const settings = uniqueBy(
    all
      .flatMap((one) => Object.entries(one.settings ?? {}))
      .map(([key, value]): [string, string] => [key, String(value)])
      .filter(([key, value]) => value && !value.includes(WHO) && !(key in (home?.settings ?? {}))),
    ([key]) => key,
  );
  if (!home || settings.length === 0) return [];
  const given = { ...home, settings: { ...home.settings, ...Object.fromEntries(settings) } };
  const { rights } = await policyOf(study, { variants: [given], conditions: [] }, [
    READ,
    START_PUSH,
  ]);
  const steps = [
    ...withKeyword('Given', [{ line: `${home.name} has these settings:`, table: settings }]),
    ...withKeyword('Then', asTable(rights, home.name)),
  ];
  return [{ title: `${home.name}, if it had the settings that the rules look at`, steps }];
}

/** The site's definitions that none of its own rules names. */
function definitionsForOwnRules(files: Files): string[] {
  const lines = [...files].flatMap(([path, text]) =>
    path.endsWith('.lace') ? text.split('\n') : [],
  );
  const used = new Set(
    lines.flatMap((line) => (/^\s*(allow|deny)\b/.test(line) ? line.split(/[\s![\]]+/) : [])),
  );
  const defined = lines.flatMap((line) => /^\s*(?:define|def|acl)\s+(\w+)\s/.exec(line)?.[1] ?? []);
  return unique(defined)
    .filter((name) => !used.has(name))
    .slice(0, MOST_DEFINITIONS);
}

/** The rules decide whether the multimail plugin may send a push to a list. */
export async function mail(study: Study): Promise<Scenario[]> {
  const settings = { 'multimail.mailingList': LIST, 'multimail.stdout': 'true' };
  const repositories = examples(study).map((one) => ({
    ...one,
    settings: { ...one.settings, ...settings },
  }));
  const person = { name: 'gitano/multimail', groups: [] };
  const verdicts = await study.site.ask(
    repositories.map((repository) => ({ person, repository, action: { name: 'multimail' } })),
  );
  const cases = repositories.map(({ name }, at) => ({ name, verdict: verdicts[at] }));
  return uniqueBy(cases, ({ verdict }) => verdict?.decidedBy).map(({ name, verdict }) => ({
    title: `a push to ${name} is ${verdict?.allowed ? '' : 'not '}mailed`,
    steps: [
      ...withKeyword('Given', [
        `a repository ${name}`,
        { line: `${name} has these settings:`, table: Object.entries(settings) },
      ]),
      ...withKeyword('When', [`admin creates branch topic in ${name}`]),
      ...withKeyword('Then', [
        verdict?.allowed ? `the mail mentions "${LIST}"` : 'there is no mail',
      ]),
    ],
  }));
}
