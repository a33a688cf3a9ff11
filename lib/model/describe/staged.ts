// Scenarios that must first make a repository, since no set covers what they are about.
import { withKeyword, type Scenario, type Step } from '../gherkin';
import { uniqueBy } from '../lists';
import { fillIn, WHO, type Repository } from '../question';
import { asTable } from './claims';
import { START_PUSH } from './phrases';
import { ALLOW_ALL, alike, isSame, policyOf, withRules, type Policy, type Study } from './policies';
import { isInTable } from './repositories';

const OWNER = 'owner';
const LIST = 'list@example.invalid';
const OWN_RULES = {
  'allow everything': ALLOW_ALL,
  'allow nothing': 'deny "The repository allows nothing"',
  'only let a push start': 'allow "The repository lets a push start" [operation exact write]',
};

/** For each table, a kind of repository with no settings that the administrator can make. */
const examples = ({ policies }: Study): Policy[] =>
  alike(policies, isInTable).flatMap((same) => {
    const plain = same.find(({ kind: { variants, conditions } }) => {
      const [{ toCome, given, settings, name }] = variants;
      return toCome && settings && !given && !name.includes(WHO) && conditions.length === 0;
    });
    return policies.filter(({ kind }) => kind === plain?.kind);
  });

/** What a repository's own rules can decide, and what the site's decide first. */
export async function ownRules(study: Study): Promise<Scenario[]> {
  const scenarios: Scenario[] = [];
  for (const usual of examples(study)) {
    const [first] = usual.kind.variants;
    // The scenario gives it to one user, and every other is not its owner.
    const owned = { ...first, settings: { ...first.settings, 'project.owner': WHO } };
    const plain = await policyOf(study, { variants: [first, owned], conditions: [] });
    for (const [words, text] of Object.entries(OWN_RULES)) {
      const policy = await policyOf(study, withRules(plain.kind, text));
      if (text === ALLOW_ALL && isSame(policy, plain)) break;
      const given: (Step | string)[] = [
        `a user ${OWNER}`,
        `admin creates repository ${first.name} for ${OWNER}`,
        { line: `admin pushes these rules to ${first.name}:`, docString: text },
      ];
      const rights = policy.rights.filter(
        (right) => isInTable(right) || right.deeds[0] === START_PUSH,
      );
      scenarios.push({
        title: `${first.name}, if its own rules ${words}`,
        steps: [
          ...withKeyword('Given', given),
          ...withKeyword('Then', asTable(rights, first.name)),
        ],
      });
    }
  }
  return scenarios;
}

/** The rules decide whether the multimail plugin may send a push to a list. */
export async function mail(study: Study): Promise<Scenario[]> {
  const settings = { 'multimail.mailingList': LIST, 'multimail.stdout': 'true' };
  const repositories = examples(study).map(
    ({
      kind: {
        variants: [first],
      },
    }): Repository => ({
      ...first,
      settings: { ...first.settings, ...settings },
    }),
  );
  const person = { name: 'gitano/multimail', groups: [] };
  const verdicts = await study.site.ask(
    repositories.map((repository) => ({ person, repository, action: { name: 'multimail' } })),
  );
  const cases = repositories.map(({ name }, at) => ({
    name: fillIn(name, OWNER),
    verdict: verdicts[at],
  }));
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
