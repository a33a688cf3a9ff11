// The features that describe a Gitolite site.
import { expand, type Files } from '../../../gitolite/conf';
import type { Finding } from '../../../lace/analysis/finding';
import type { Oracle } from '../../../sandbox/gitolite/oracle';
import { linesOn, type GitoliteRepository } from '../../gitolite/repository';
import { gitoliteRulebooks, type GitoliteRulebook } from '../../gitolite/rulebook';
import { CREATE_REPOSITORY } from '../../gitolite/subjects';
import { groupBy, unique, uniqueBy } from '../../lists';
import { fillIn, WHO } from '../../model';
import { isRef } from '../../refs';
import { asSentences, asTables, type Claim } from '../claims';
import type { Feature, Scenario } from '../gherkin';
import { doubted, reviewFeature } from '../review';
import { listed, reasonsFor, whoCan } from '../summary';
import { partFor, type Part } from './repositories';
import { CLONING, GitoliteSite, moving, STARTING, type Try } from './site';

type Kind = Part & { title: string; about: string };

const MOST_FILES = 8;
const byLine = ({ verdict: one }: Claim, { verdict: other }: Claim): number =>
  one.decidedBy.localeCompare(other.decidedBy, 'en', { numeric: true });
const quote = (rule: string): string => `\`${rule}\``;

export async function gitoliteFeatures(
  files: Files,
  doubts: Finding[],
  oracle: Oracle,
): Promise<Feature[]> {
  const [book] = (await gitoliteRulebooks([files], {}, oracle)) as [GitoliteRulebook];
  const site = new GitoliteSite(book);
  const real = book.repositories.filter(({ example }) => !example);
  const rulesOf = (repository: GitoliteRepository): string =>
    linesOn(book.conf, repository)
      .lines.map((line) => book.conf.indexOf(line))
      .join();

  const kinds: Kind[] = [];
  for (const same of groupBy(real, (one) => one.name === 'gitolite-admin' || rulesOf(one))) {
    const part = await partFor(site, same[0], site.castFor(same[0]));
    const names = same.map(({ name }) => name);
    const about =
      names.length > 1
        ? `The same rules cover ${listed(names)}, and ${names[0]} stands for them. `
        : '';
    const title = names.length > 1 ? `Repositories like ${names[0]}` : `The repository ${names[0]}`;
    kinds.push({ ...part, title, about: about + whoCan(part.claims) });
  }
  for (const wild of book.repositories.filter(({ creator }) => creator === WHO))
    kinds.push(await wildKind(site, wild));

  // The longest get files of their own.
  const rest =
    kinds.length > MOST_FILES
      ? kinds.toSorted((a, b) => b.claims.length - a.claims.length).slice(MOST_FILES - 1)
      : [];
  const reviews: Scenario[] = [];
  for (const doubt of doubts) reviews.push(doubted(doubt, await scenarioFor(site, doubt)));
  return [
    ...kinds
      .filter((kind) => !rest.includes(kind))
      .map(({ title, about, claims, scenarios }) => ({
        name: title.replace('The repository ', ''),
        title,
        about: [about, ...reasonsFor(claims.toSorted(byLine), quote)],
        scenarios,
      })),
    {
      name: 'other repositories',
      title: 'Other repositories',
      about: ['Each of these has rules of its own.'],
      scenarios: rest.flatMap(({ title, scenarios }) =>
        scenarios.map((one) => ({ ...one, title: `${title}: ${one.title}` })),
      ),
    },
    reviewFeature(reviews),
  ];
}

async function wildKind(site: GitoliteSite, wild: GitoliteRepository): Promise<Kind> {
  const cast = site.castFor(wild);
  const verdicts: Claim[][] = [];
  for (const name of unique([wild.name, fillIn(wild.name, 'another')])) {
    const creating: Try = {
      words: `create repository ${name}`,
      action: CREATE_REPOSITORY,
      makes: [name],
      onlySandbox: true,
    };
    verdicts.push((await site.rows(cast, { ...wild, name }, [creating])).flat());
  }
  // Whoever can edit the conf could name any repository there, so a refusal says nothing of them.
  const editing = await site.rows(cast, { name: 'gitolite-admin' }, [STARTING]);
  const all = cast
    .map((_, index) => verdicts.map((column) => column[index] as Claim))
    .filter((_, index) => !editing[index]?.[0]?.verdict.allowed);
  const rows = wild.name.includes(WHO)
    ? all
    : uniqueBy(all, ([claim]) => (claim?.verdict.allowed ? claim.verdict.decidedBy : claim));
  const creation = asTables(
    { title: 'who can create one', given: (people) => site.given(people) },
    rows,
  );
  const title = `Wild repositories like ${fillIn(wild.name, 'NAME')}`;
  const creator = verdicts[0]?.find(
    ({ person, verdict }) => verdict.allowed && !person.example,
  )?.person;
  if (!creator)
    return {
      title,
      about: 'No user of the site can create one.',
      claims: rows.flat(),
      scenarios: creation,
    };

  const others = fillIn(wild.name, 'someone');
  const roles = site.book.repositories.flatMap(({ name, role }) =>
    role && name === others ? [site.testUser(role)] : [],
  );
  const repository = {
    name: fillIn(wild.name, creator.name),
    creator: creator.name,
    example: true,
  };
  const { claims, scenarios } = await partFor(site, repository, [
    creator,
    ...roles,
    ...cast.filter((one) => one !== creator),
  ]);
  return {
    title,
    about: `The example is ${repository.name}, which ${creator.name} creates. ${whoCan(claims)}`,
    claims: [...rows.flat(), ...claims],
    scenarios: [...creation, ...scenarios],
  };
}

/** What the person and the repository in lint's example can do today, or else those that the line is about. */
async function scenarioFor(
  site: GitoliteSite,
  { file, line, example = {} }: Finding,
): Promise<Scenario> {
  const { conf, repositories } = site.book;
  const real = repositories.filter((one) => !one.example);
  const holdsLine = (one: GitoliteRepository): boolean =>
    linesOn(conf, one).lines.some((own) => own.file === file && own.line === line);
  const repository = real.find(({ name }) => name === example.repository) ??
    real.find(holdsLine) ??
    real[0] ?? { name: 'gitolite-admin' };
  const rule = conf.rules.find((one) => one.file === file && one.line === line);
  const names = example.user ? [example.user] : expand(rule?.users ?? [], conf.groups);
  const person = site.users.find(({ name }) => names.includes(name)) ?? site.testUser();
  const tries =
    example.ref && isRef(example.ref) ? [moving('create', example.ref)] : [CLONING, STARTING];
  const claims = (await site.rows([person], repository, tries)).flat();
  const setting = {
    title: '',
    repository: repository.name,
    given: () => site.given([person], repository, true),
  };
  return asSentences(setting, claims)[0] as Scenario;
}
