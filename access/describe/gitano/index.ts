// The features that describe a Gitano site.
import type { Finding } from '../../../lace/analysis/finding';
import { ADMIN_REPOSITORY, MAIN_RULES, type Tree } from '../../../lace/gitano';
import { CREATE_REPOSITORY } from '../../gitano/commands';
import { OWNER } from '../../gitano/examples';
import { groupBy, inWords } from '../../lists';
import { ADMIN, asSentences } from '../claims';
import type { Feature, Scenario } from '../gherkin';
import { doubted, reviewFeature } from '../review';
import { reasonsFor, whoCan } from '../summary';
import { administration, creation } from './administration';
import { caseFor } from './doubts';
import { NearMisses, sceneOf, type NearMiss } from './near-misses';
import { kindsOf, partsFor, type Part } from './repositories';
import { GitanoSite, instanceOf, type Case } from './site';

const MOST_KINDS = 4;
const quote = (reason: string, allowed: boolean): string =>
  `${allowed ? 'Yes' : 'No'}: "${reason}"`;

export function gitanoFeatures(tree: Tree, doubts: Finding[]): Feature[] {
  const site = new GitanoSite(tree);
  const shown: Case[] = [];
  function feature(name: string, title: string, about: string, parts: Part[]): Feature {
    const cases = parts.flatMap((part) => part.cases);
    shown.push(...cases);
    return {
      name,
      title,
      about: [
        about,
        ...reasonsFor(
          cases.toSorted((a, b) => Number(b.verdict.allowed) - Number(a.verdict.allowed)),
          quote,
        ),
      ],
      scenarios: parts.flatMap((part) => part.scenarios),
    };
  }

  const kinds = kindsOf(site).map((kind) => ({ ...kind, parts: partsFor(site, kind) }));
  const others = kinds.slice(MOST_KINDS).flatMap(({ title, parts }) =>
    parts.slice(0, 2).map((part) => ({
      ...part,
      scenarios: part.scenarios.map((one) => ({ ...one, title: `${title}: ${one.title}` })),
    })),
  );
  const tables = [
    ...kinds
      .slice(0, MOST_KINDS)
      .map(({ title, repository, parts }) =>
        feature(
          title,
          title,
          `The example is ${repository.name}. ${whoCan(parts.flatMap(({ cases }) => cases))}`,
          parts,
        ),
      ),
    feature(
      'other repositories',
      'Other kinds of repository',
      'The rules single these out too.',
      others,
    ),
    feature(
      'creating repositories',
      'Creating repositories',
      "A new repository's name decides who may create it.",
      [creation(site)],
    ),
    feature(
      'administration',
      'Site administration',
      'Whoever can change users, groups or the rules can give themselves anything else.',
      administration(site),
    ),
  ];

  const search = new NearMisses(site, shown);
  const misses = search.find();
  const sentences = (isWanted: (one: NearMiss) => boolean): Scenario[] =>
    groupBy(misses.filter(isWanted), sceneOf).flatMap((cases) => inScene(site, cases));
  return [
    ...tables,
    {
      name: 'special cases',
      title: 'Special cases and look-alikes',
      about: [
        'Each step marks the edge of a rule: a rare mix of groups and settings, or a name that is nearly one that the rules speak of. A rule that was a little too wide, or too narrow, would fail here.',
      ],
      scenarios: sentences(({ repository }) => !repository.rules),
    },
    {
      name: 'own rules',
      title: "A repository's own rules",
      about: [
        "A repository can have rules of its own, in rules/main.lace on its admin ref. These show what such rules can decide, and what the site's rules decide first.",
      ],
      scenarios: sentences(({ repository }) => Boolean(repository.rules)),
    },
    reviewFeature(
      doubts.flatMap((doubt) =>
        inScene(site, [caseFor(doubt, site, search)]).map((one) => doubted(doubt, one)),
      ),
    ),
  ];
}

function inScene(site: GitanoSite, cases: [Case, ...Case[]]): Scenario[] {
  const [{ person, attempt, repository: template }] = cases;
  const repository = instanceOf(template, person.name);
  const { name, settings, rules } = repository;
  const isNew = attempt === CREATE_REPOSITORY;
  const own = rules?.get(MAIN_RULES)?.replace(/ ".*"/, '');
  const given = [
    ...Object.entries(settings).flatMap(([key, value]) =>
      key === 'project.head' || value === ADMIN
        ? []
        : key === OWNER
          ? `${String(value)} owns it`
          : `${key} is ${String(value)}`,
    ),
    ...(own
      ? [
          `its own rules ${own.includes(' ') ? `use ${/(\w+)\]?$/.exec(own)?.[1]}` : `${own} everything`}`,
        ]
      : []),
  ];
  const title = isNew
    ? `creating ${name}`
    : (name === ADMIN_REPOSITORY && !own ? 'site administration' : name) +
      (given.length > 0 ? `, where ${inWords(given)}` : '');
  return asSentences(
    {
      title,
      repository: name,
      given: (people) => site.given(people, isNew ? undefined : repository),
      onlySandbox: name === ADMIN_REPOSITORY && Boolean(own),
    },
    cases,
  );
}
