// The features that describe a Gitano site.
import type { Finding } from '../../../model/finding';
import { ADMIN_REPOSITORY, MAIN_RULES, type Tree } from '../../../gitano/vocabulary';
import { CREATE_REPOSITORY } from '../../gitano/commands';
import { OWNER } from '../../gitano/examples';
import { groupBy, inWords } from '../../../model/lists';
import { ADMIN, claimsIn, under, type Trial } from '../claims';
import type { Feature } from '../gherkin';
import { doubted, reviewFeature } from '../review';
import { asSentences } from '../scenarios';
import { reasonsFor, whoCan } from '../summary';
import { administration, creation } from './administration';
import { caseFor } from './doubts';
import { mail } from './mail';
import { NearMisses, sceneOf } from './near-misses';
import { kindsOf } from './kinds';
import { scenariosFor } from './repositories';
import { GitanoSite, instanceOf, type Case } from './site';
import { holdsLive } from './staging';

type Topic = Feature<Trial<Case>>;

/** So many kinds of repository get a file each. */
const MOST_KINDS = 4;
const ABOUT = {
  others: 'The rules single these out too.',
  creation: "A new repository's name decides who may create it.",
  administration:
    'Whoever can change users, groups or the rules can give themselves anything else.',
  special:
    'Each step marks the edge of a rule: a rare mix of groups and settings, or a name that is nearly one that the rules speak of. A rule that was a little too wide, or too narrow, would fail here.',
  own: "A repository can have rules of its own, in rules/main.lace on its admin ref. These show what such rules can decide, and what the site's rules decide first.",
};

export function gitanoFeatures(tree: Tree, doubts: Finding[]): Topic[] {
  const site = new GitanoSite(tree);
  const kinds = kindsOf(site).map((kind) => ({ ...kind, scenarios: scenariosFor(site, kind) }));
  const others = kinds
    .slice(MOST_KINDS)
    .flatMap(({ title, scenarios }) => under(title, scenarios.slice(0, 2)));
  const tables = [
    ...kinds
      .slice(0, MOST_KINDS)
      .map(({ title, repository, scenarios }) =>
        withReasons(
          title,
          `The example is ${repository.name}. ${whoCan(claimsIn(scenarios), 'Administrators aside, it')}`,
          scenarios,
        ),
      ),
    withReasons('Other repositories', ABOUT.others, others),
    withReasons('Creating repositories', ABOUT.creation, creation(site)),
    withReasons('Site administration', ABOUT.administration, [
      ...administration(site),
      ...mail(site, kinds),
    ]),
  ];

  const search = new NearMisses(site, claimsIn(tables.flatMap(({ scenarios }) => scenarios)));
  const misses = search.find();
  const sentences = (hasOwnRules: boolean): Trial<Case>[] =>
    groupBy(
      misses.filter(({ repository }) => Boolean(repository.rules) === hasOwnRules),
      sceneOf,
    ).flatMap((cases) => inScene(site, cases));
  const reviews = doubts.flatMap((doubt) =>
    inScene(site, [caseFor(doubt, site, search)]).map((one) => doubted(doubt, one)),
  );
  const features: Topic[] = [
    ...tables,
    {
      name: 'special cases',
      title: 'Special cases and look-alikes',
      about: [ABOUT.special],
      scenarios: sentences(false),
    },
    {
      name: 'own rules',
      title: "A repository's own rules",
      about: [ABOUT.own],
      scenarios: sentences(true),
    },
    reviewFeature(reviews),
  ];
  for (const { tags, claims } of features.flatMap(({ scenarios }) => scenarios))
    if (!claims.every((one) => holdsLive(site, one))) tags.push('sandbox');
  return features;
}

function withReasons(title: string, about: string, scenarios: Trial<Case>[]): Topic {
  const grantsFirst = claimsIn(scenarios).sort(
    (a, b) => Number(b.verdict.allowed) - Number(a.verdict.allowed),
  );
  const reasons = reasonsFor(
    grantsFirst,
    (reason, allowed) => `${allowed ? 'Yes' : 'No'}: "${reason}"`,
  );
  return { name: title, title, about: [about, ...reasons], scenarios };
}

function inScene(site: GitanoSite, cases: [Case, ...Case[]]): Trial<Case>[] {
  const [{ person, attempt, repository: template }] = cases;
  const repository = instanceOf(template, person.name);
  const { name, settings, rules } = repository;
  if (attempt === CREATE_REPOSITORY)
    return asSentences(
      { title: `creating ${name}`, repository: name, given: (people) => site.given(people) },
      cases,
    );

  const [, effect, condition] = /^(\w+) ".*" ?(.*)/.exec(rules?.get(MAIN_RULES) ?? '') ?? [];
  const circumstances = [
    ...Object.entries(settings)
      .filter(([key, value]) => key !== 'project.head' && value !== ADMIN)
      .map(([key, value]) =>
        key === OWNER ? `${String(value)} owns it` : `${key} is ${String(value)}`,
      ),
    ...(effect
      ? [`its own rules ${effect} ${condition?.replace(/.* (\w+)\]/, '$1') || 'everything'}`]
      : []),
  ];
  const subject = name === ADMIN_REPOSITORY && !rules ? 'site administration' : name;
  const title = circumstances.length > 0 ? `${subject}, where ${inWords(circumstances)}` : subject;
  return asSentences(
    { title, repository: name, given: (people) => site.given(people, repository) },
    cases,
  );
}
