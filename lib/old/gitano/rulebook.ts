// Versions of a gitano-admin checkout as rulebooks, which all ask the same questions.
import { ADMIN_REPOSITORY, type Tree } from '../../gitano/vocabulary';
import { Accounts } from '../../gitano/sandbox/accounts';
import { cached, indexesOf, unique } from '../../model/lists';
import { NO_ACCOUNT, PUBLIC, type Rulebook, type Subjects, type Verdict } from '../model';
import { CREATE_REPOSITORY, repositoryCommands } from './commands';
import { siteCommands } from './site-commands';
import { pushActions, READ } from './contents';
import { Crowd, probesFor, type Probe } from './likeness';
import {
  factsOf,
  verdictOn,
  type GitanoAction,
  type GitanoPerson,
  type GitanoRepository,
} from './requests';
import { SiteRules } from './site-rules';
import { peopleOf, repositoriesOf } from './subjects';
import { keysOf } from './values';

type Book = Rulebook<GitanoRepository, GitanoAction>;

/** `real` are the server's repositories, if it was asked. Throws LaceError for files that do not load. */
export function gitanoRulebooks(
  trees: Tree[],
  subjects: Subjects,
  real?: GitanoRepository[],
): Book[] {
  const versions = trees.map((tree) => ({
    rules: new SiteRules(tree),
    accounts: new Accounts(tree),
  }));
  const matches = versions.flatMap(({ rules }) => rules.matches);
  const repositories = repositoriesOf(matches, subjects, real);
  const everyone = peopleOf(
    versions.map(({ rules }) => rules),
    versions.map(({ accounts }) => accounts),
    repositories,
    subjects,
  );
  const actionsOn = actionsIn(versions.map(({ rules }) => rules));

  return versions.map(({ rules, accounts }) => {
    const people = everyone.map((person) => ({
      ...person,
      groups: person.name === PUBLIC ? [] : accounts.groupsOf(person.name, person.joined),
    }));
    const isAbsent = ({ name, example }: GitanoPerson): boolean =>
      !example && name !== PUBLIC && !accounts.users.has(name);
    const crowd = new Crowd(people);
    const apart = [indexesOf(people, isAbsent), indexesOf(people, ({ name }) => name === PUBLIC)];
    const probes = new Map<string, Probe[]>();

    function likeness(repository: GitanoRepository): ReturnType<Book['likeness']> {
      const { id, matches } = rules.scopeOf(repository);
      const { key, actions } = actionsOn(repository);
      const found = cached(probes, key, () => probesFor(matches, actions)).map((probe) =>
        crowd.holders(probe, repository),
      );
      const readsKeys = matches.some((match) =>
        keysOf(match).some((one) => one.endsWith('keytag')),
      );
      return {
        shape: `${id} ${key} ${found.map((one) => (Array.isArray(one) ? '' : one)).join()}`,
        sets: [
          ...apart,
          ...found.filter((one) => Array.isArray(one)),
          ...(readsKeys ? people.map((_, index) => [index]) : []),
        ],
      };
    }

    /** Allowed if it is with any of a user's keys, or at either public door. */
    function verdictFor(
      person: GitanoPerson,
      repository: GitanoRepository,
      action: GitanoAction,
    ): Verdict {
      if (isAbsent(person)) return NO_ACCOUNT;
      const isPublic = person.name === PUBLIC;
      if (isPublic && action !== READ && !action.ref) return NO_ACCOUNT;
      const tried = isPublic && action === READ ? PUBLIC_READ : action;
      const keytags = [...(accounts.users.get(person.name)?.keys.keys() ?? [])];
      const verdicts = (keytags.length > 0 ? keytags : [undefined]).map((keytag) =>
        verdictOn(rules.rulesFor, { ...person, keytag }, repository, tried),
      );
      return verdicts.find(({ allowed }) => allowed) ?? (verdicts[0] as Verdict);
    }

    return {
      people,
      repositories,
      notes: notesOn(rules.tree, accounts, real),
      actionsOn: (repository) => actionsOn(repository).actions,
      likeness,
      ask: (questions) =>
        questions.map(({ person, repository, action }) => verdictFor(person, repository, action)),
    };
  });
}

const PUBLIC_READ = {
  ...READ,
  ways: ['git', 'http'].map((source) => ({ facts: { operation: 'read', source } })),
};

/** Repositories with the same `key` have the same actions, and the same rules in every version. */
function actionsIn(
  versions: SiteRules[],
): (repository: GitanoRepository) => { key: string; actions: GitanoAction[] } {
  const known = new Map<string, GitanoAction[]>();
  return (repository) => {
    const scopes = versions.map((rules) => rules.scopeOf(repository));
    const matches = scopes.flatMap((scope) => scope.matches);
    const facts = factsOf(repository);
    const inRefs = unique(matches.flatMap((match) => (match.key === 'ref' ? keysOf(match) : [])));
    const isSite = repository.name === ADMIN_REPOSITORY;
    const isNew = repository.example && !repository.rules && !repository.given?.includes('<who>');
    const key = JSON.stringify([
      scopes.map(({ id }) => id),
      inRefs.map((one) => facts[one]),
      isSite,
      isNew,
    ]);
    const actions = cached(known, key, () => [
      READ,
      ...pushActions(matches, facts),
      ...(isNew ? [CREATE_REPOSITORY] : []),
      ...repositoryCommands(matches).filter(({ spends }) => !(isSite && spends)),
      ...(isSite ? siteCommands(matches) : []),
    ]);
    return { key, actions };
  };
}

function notesOn(tree: Tree, { users }: Accounts, real?: GitanoRepository[]): string[] {
  const hooks = [...tree.keys()].filter((path) => path.startsWith('global-hooks/'));
  return [
    ...(real
      ? []
      : [
          'A gitano-admin lists no repositories, so these are examples drawn from the rules. Set GITHOST as well, to take the real ones from the server.',
        ]),
    ...(hooks.length > 0
      ? [`Lua hooks may refuse more, and were not run: ${hooks.join(', ')}.`]
      : []),
    ...(users.has('gitano-bypass')
      ? ['Gitano lets gitano-bypass past every rule, whatever is shown here.']
      : []),
  ];
}
