import { LaceError, type Facts, type Rules } from '../../lib/gitano/lace';
import { formatVerdict } from '../../lib/gitano/lace/format-trace';
import {
  ANONYMOUS,
  compileSite,
  isRefKey,
  isTreeKey,
  repositoryFacts,
  type Tree,
} from '../../lib/gitano/vocabulary';
import { expandedKeys, matches } from '../../lib/gitano/lace/match';
import { completeSample, samplesOf } from '../../lib/gitano/lace/samples';
import { matchesOf, walk, type Match } from '../../lib/gitano/lace/syntax';
import { Accounts } from '../../lib/gitano/sandbox/accounts';
import { refFacts } from '../../lib/gitano/sandbox/ref-facts';
import { settingsFacts } from '../../lib/gitano/sandbox/repository';
import type { Circumstances, Named, Prediction, Question, SiteRules } from './site-rules';

const OBJECTS = ['commit', 'tag', 'tree', 'blob'];

/** A gitano-admin's rules, groups and hooks. Throws LaceError if they do not load. */
export class LaceRules implements SiteRules {
  readonly usesSettings: boolean;
  readonly usesOwnRules: boolean;
  readonly repositories = [];
  private readonly accounts: Accounts;
  private readonly compiled = new Map<string, Rules>();

  constructor(private readonly files: Tree) {
    this.accounts = new Accounts(files);
    const rules = this.withOwn([]);
    this.usesOwnRules = [...walk(rules.program.statements)].some(
      ({ statement }) => statement.kind === 'include' && !statement.name.startsWith('global:'),
    );
    this.usesSettings =
      this.usesOwnRules ||
      matchesIn(rules)
        .flatMap(keysOf)
        .some((key) => /^(config\/|owner$)/.test(key));
  }

  predict(question: Question, circumstances: Circumstances): Prediction {
    try {
      const decision = this.withOwn(circumstances.ownRules).decide(
        this.factsOf(question, circumstances),
      );
      const hook = decision.effect === 'allow' ? this.hookNaming(question) : undefined;
      if (hook) return { verdict: hook, reason: `up to ${hook}, which holds one of the names` };
      return { verdict: decision.effect, reason: formatVerdict(decision) };
    } catch (error) {
      if (!(error instanceof LaceError)) throw error;
      return { verdict: 'error', reason: `an error (${error.message})` };
    }
  }

  refFacts: SiteRules['refFacts'] = (directory, update, { ownRules }) =>
    refFacts({ directory }, update, this.withOwn(ownRules));

  named(question: Question, circumstances: Circumstances): Named {
    const facts = this.factsOf(question, circumstances);
    const all = matchesIn(this.withOwn(circumstances.ownRules)).map((match) => ({
      ...match,
      inverted: false,
    }));
    const accepts = (match: Match, text: string): boolean =>
      matches(match, { ...facts, [match.key]: text });
    const completed = (kind: 'path' | 'ref', some: Match[]): string[] =>
      some.flatMap((match) =>
        samplesOf(match, facts).flatMap(
          (sample) => completeSample(kind, sample, (text) => accepts(match, text)) ?? [],
        ),
      );
    const on = (key: RegExp): Match[] => all.filter((match) => key.test(match.key));
    const lookedAt = all.flatMap(keysOf).filter(isRefKey);
    return {
      paths: [
        ...completed(
          'path',
          all.filter(({ key }) => isTreeKey(key) && !key.includes('kind/')),
        ),
        ...lookedAt.flatMap((key) => /^treediff\/(?:old)?kind\/(.+)/.exec(key)?.[1] ?? []),
      ],
      refs: completed('ref', on(/^ref$/)),
      settings: on(/^key$/).flatMap((match) => samplesOf(match, facts)),
      objects: OBJECTS.filter((kind) => on(/type$/).some((match) => accepts(match, kind))),
      lookedAt,
    };
  }

  private withOwn(own: Circumstances['ownRules']): Rules {
    const key = JSON.stringify(own);
    const rules = this.compiled.get(key) ?? compileSite(this.files, new Map(own));
    this.compiled.set(key, rules);
    return rules;
  }

  private factsOf(question: Question, { memberships, settings }: Circumstances): Facts {
    const groupsOf = (user: string, found: string[] = []): string[] => {
      const joined = memberships.filter(([, member]) => member === user || found.includes(member));
      const groups = this.accounts.groupsOf(
        user,
        joined.map(([group]) => group),
      );
      return groups.length > found.length ? groupsOf(user, groups) : groups;
    };
    const { user, as_user: caller, repository } = question;
    return {
      source: 'ssh',
      ...question,
      ...(user === 'anonymous' ? { user: ANONYMOUS, group: [] } : { group: groupsOf(user) }),
      ...(typeof caller === 'string' && { as_group: groupsOf(caller), as_source: 'ssh' }),
      ...repositoryFacts(repository),
      ...settingsFacts(new Map(settings)),
    };
  }

  /** What a hook will do cannot be told, only that it spells out a name. */
  private hookNaming({ user, repository, ref }: Question): string | undefined {
    if (!ref) return undefined;
    const hooks = [...this.files].filter(([path]) => path.startsWith('global-hooks/'));
    const names = (text: string): boolean =>
      [user, repository].some((name) => text.includes(`"${name}"`) || text.includes(`'${name}'`));
    return hooks.find(([, text]) => names(text))?.[0];
  }
}

const matchesIn = ({ program }: Rules): Match[] =>
  [...walk(program.statements)].flatMap(({ statement }) => matchesOf(statement));

const keysOf = (match: Match): string[] => [match.key, ...expandedKeys(match)];
