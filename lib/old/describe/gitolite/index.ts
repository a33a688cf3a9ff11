// The features that describe a Gitolite site.
import { expand, type Files } from '../../../gitolite/conf/statements';
import type { Finding } from '../../../model/finding';
import type { Oracle } from '../../../gitolite/engine/oracle';
import { userName } from '../../../../support/scenario/names';
import { linesOn, type GitoliteRepository } from '../../gitolite/repository';
import { gitoliteRulebooks, type GitoliteRulebook } from '../../gitolite/rulebook';
import { READ } from '../../gitolite/subjects';
import { groupBy } from '../../../model/lists';
import { WHO } from '../../model';
import { isRef } from '../../refs';
import { claimsIn, under, type Claim, type Trial } from '../claims';
import type { Feature } from '../gherkin';
import { doubted, reviewFeature } from '../review';
import { asSentences } from '../scenarios';
import { listed, reasonsFor, whoCan } from '../summary';
import { scenariosFor } from './repositories';
import { ADMIN_REPOSITORY, ANONYMOUS, CLONING, GitoliteSite, moving, STARTING } from './site';
import { wildFeature } from './wild';

type Topic = Feature<Trial>;

const MOST_FILES = 8;
const byLine = ({ verdict: one }: Claim, { verdict: other }: Claim): number =>
  one.decidedBy.localeCompare(other.decidedBy, 'en', { numeric: true });

export async function gitoliteFeatures(
  files: Files,
  doubts: Finding[],
  oracle: Oracle,
): Promise<Topic[]> {
  const [book] = (await gitoliteRulebooks([files], {}, oracle)) as [GitoliteRulebook];
  const site = new GitoliteSite(book);
  const real = book.repositories.filter(({ example }) => !example);
  const rulesOf = (one: GitoliteRepository): string =>
    linesOn(book.conf, one)
      .lines.map((line) => book.conf.indexOf(line))
      .join();

  const kinds: Topic[] = [];
  const nameable = real.filter(({ name }) => !name.includes('CREATOR'));
  for (const same of groupBy(
    nameable,
    (one) => one.name === ADMIN_REPOSITORY.name || rulesOf(one),
  )) {
    const scenarios = await scenariosFor(site, same, site.castFor(same[0]));
    const [{ name }, ...others] = same;
    const alike =
      others.length > 0 ? ` The same rules cover ${listed(others.map((one) => one.name))}.` : '';
    const title = others.length > 0 ? `Repositories like ${name}` : `The repository ${name}`;
    kinds.push({
      name: others.length > 0 ? title : name,
      title,
      about: [whoCan(claimsIn(scenarios)) + alike],
      scenarios,
    });
  }
  for (const wild of book.repositories.filter(({ creator }) => creator === WHO))
    kinds.push(await wildFeature(site, wild));
  for (const { about, scenarios } of kinds)
    about.push(...reasonsFor(claimsIn(scenarios).sort(byLine), (rule) => `\`${rule}\``));

  // Those with the most to say get files of their own.
  const longestFirst = kinds.toSorted(
    (a, b) => claimsIn(b.scenarios).length - claimsIn(a.scenarios).length,
  );
  const rest = kinds.filter(
    (kind) => kinds.length > MOST_FILES && longestFirst.indexOf(kind) >= MOST_FILES - 1,
  );
  const reviews: Trial[] = [];
  for (const doubt of doubts) reviews.push(doubted(doubt, await scenarioFor(site, real, doubt)));
  return [
    ...kinds.filter((kind) => !rest.includes(kind)),
    {
      name: 'other repositories',
      title: 'Other repositories',
      about: ['Each of these has rules of its own.'],
      scenarios: rest.flatMap(({ title, scenarios }) => under(title, scenarios)),
    },
    await publicFeature(site, real),
    reviewFeature(reviews),
  ];
}

async function publicFeature({ book }: GitoliteSite, real: GitoliteRepository[]): Promise<Topic> {
  const verdicts = await book.ask(
    real.map((repository) => ({ person: ANONYMOUS, repository, action: READ })),
  );
  const table = real.filter((_, index) => verdicts[index]?.allowed).map(({ name }) => [name]);
  const step =
    table.length > 0
      ? { text: 'exactly these repositories are public:', table: [['name'], ...table] }
      : { text: 'no repository is public' };
  return {
    name: 'public repositories',
    title: 'What the public can read',
    about: [
      'A rule for daemon, gitweb or @all opens a repository to the world, and so does a description.',
    ],
    scenarios: [
      {
        title: 'every repository of the site is tried',
        tags: ['git', 'cgit'],
        given: [],
        then: [step],
        claims: [],
      },
    ],
  };
}

/** What the person and the repository in lint's example can do today, or else those that the line is about. */
async function scenarioFor(
  site: GitoliteSite,
  real: GitoliteRepository[],
  { file, line, example = {} }: Finding,
): Promise<Trial> {
  const { conf } = site.book;
  const isThere = (one: { file: string; line: number }): boolean =>
    one.file === file && one.line === line;
  const repository =
    real.find(({ name }) => name === example.repository) ??
    real.find((one) => linesOn(conf, one).lines.some(isThere)) ??
    ADMIN_REPOSITORY;
  const names = example.user
    ? [example.user]
    : expand(conf.rules.find(isThere)?.users ?? [], conf.groups);
  const person = site.users.find(({ name }) => names.includes(userName(name))) ?? site.testUser();
  const { ref = '' } = example;
  const tries = isRef(ref) ? [moving('fast-forward', ref)] : [CLONING, STARTING];
  const setting = {
    title: '',
    repository: repository.name,
    given: () => site.given([person], repository, true),
  };
  return asSentences(setting, (await site.rows([person], repository, tries)).flat())[0] as Trial;
}
