// What Gitano asks its rules when a person tries an action.
import type { Facts, Rules } from '../../gitano/lace';
import { LaceError } from '../../gitano/lace/error';
import { ANONYMOUS, repositoryFacts, type Tree } from '../../gitano/vocabulary';
import { fillIn, PUBLIC, WHO } from '../model';
import type { Action, Person, Repository, Verdict } from '../model';

export interface GitanoPerson extends Person {
  /** The tag of the key that they use. */
  keytag?: string;
}

export interface GitanoRepository extends Repository {
  /** As in project.conf. */
  settings: Record<string, string | string[]>;
  /** The files of its admin ref, if they hold rules. */
  rules?: Tree;
}

/** One question to the rules. */
export interface Check {
  facts: Facts;
  /** It is about a repository that does not exist yet: the same one, unless it has a `name`. */
  unmade?: { name?: string };
  /** It is asked under `as`, for this person. */
  as?: Person;
}

export interface GitanoAction extends Action {
  /** All of these must be allowed, */
  gates?: Check[];
  /** and one of these. */
  ways: Check[];
}

const settled = new WeakMap<GitanoRepository, Facts>();

export function factsOf(repository: GitanoRepository): Facts {
  const { name, settings } = repository;
  const facts = settled.get(repository) ?? {
    ...repositoryFacts(name),
    ...Object.fromEntries(
      Object.entries(settings).map(([key, value]) => [`config/${key.replaceAll('.', '/')}`, value]),
    ),
    owner: settings['project.owner'],
  };
  settled.set(repository, facts);
  return facts;
}

export function requestFor(
  person: GitanoPerson,
  repository: GitanoRepository,
  check: Check,
): Facts {
  const { name, groups, keytag } = person;
  const isPublic = name === PUBLIC;
  const [user, source] = isPublic ? [ANONYMOUS, 'http'] : [name, 'ssh'];
  const facts: Record<string, Facts[string]> = {
    source,
    ...(check.as
      ? {
          user: check.as.name,
          group: check.as.groups,
          as_user: user,
          as_group: groups,
          as_source: source,
          as_keytag: keytag,
        }
      : { user, group: groups, keytag }),
  };
  const about = check.unmade
    ? repositoryFacts(check.unmade.name ?? repository.name)
    : factsOf(repository);
  for (const part of [about, check.facts]) {
    for (const key in part) {
      const value = part[key];
      facts[key] =
        typeof value === 'string' ? named(value, name) : value?.map((one) => named(one, name));
    }
  }
  return facts;
}

const named = (text: string, who: string): string =>
  text.includes(WHO) ? fillIn(text, who) : text;

/** `rulesFor` compiles the site's rules with a repository's own. An error in them refuses. */
export function verdictOn(
  rulesFor: (own?: Tree) => Rules,
  person: GitanoPerson,
  repository: GitanoRepository,
  { gates = [], ways }: GitanoAction,
): Verdict {
  function decide(check: Check): Verdict {
    try {
      const rules = rulesFor(check.unmade ? undefined : repository.rules);
      const { effect, rule, reason } = rules.decide(requestFor(person, repository, check));
      return { allowed: effect === 'allow', decidedBy: `${rule.file}:${rule.line}`, reason };
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      return { allowed: false, decidedBy: `${error.file}:${error.line}`, reason: error.problem };
    }
  }
  const shut = gates.map(decide).find(({ allowed }) => !allowed);
  const verdicts = shut ? [shut] : ways.map(decide);
  return verdicts.find(({ allowed }) => allowed) ?? (verdicts[0] as Verdict);
}
