// Versions of a gitolite-admin checkout as rulebooks, which all ask the same questions.
import { expand, keyHolder, type Files, type RuleLine } from '../../gitolite/conf/statements';
import { SiteConf } from './site-conf';
import type { Oracle } from '../../gitolite/engine/oracle';
import { cached, indexesOf, unique } from '../../model/lists';
import {
  NO_ACCOUNT,
  PUBLIC,
  WHO,
  type Action,
  type Rulebook,
  type Subjects,
  type Verdict,
} from '../model';
import { askGitolite, type GitoliteQuestion } from './questions';
import { linesOn, refexMatches, rulesOn, type GitoliteRepository } from './repository';
import { actionsFor, CREATE_REPOSITORY, peopleOf, repositoriesOf } from './subjects';

export interface GitoliteRulebook extends Rulebook<GitoliteRepository> {
  conf: SiteConf;
}

const NO_REPOSITORY: Verdict = { allowed: false, decidedBy: 'no repository' };

/** The books share the oracle, so ask one at a time, and the oldest first. */
export async function gitoliteRulebooks(
  versions: Files[],
  subjects: Subjects,
  oracle: Oracle,
): Promise<GitoliteRulebook[]> {
  const { roles, httpUser } = await oracle.rc();
  const written = versions.map((files) => new SiteConf(files));
  const repositories = repositoriesOf(written, roles, subjects);
  const everyone = peopleOf(written, roles, subjects);
  const joining = everyone.flatMap(({ name, joined = [] }) =>
    joined.map((group): [string, string] => [name, group]),
  );
  const confs = subjects.unborn
    ? written.map((conf) => new SiteConf(conf.withMembers(joining)))
    : written;
  const holders = versions.map((files) => new Set([...files.keys()].map(keyHolder)));
  const named = confs.map((conf) => new Set(conf.repositories));
  let compiled: SiteConf | undefined;
  const known = new Map<string, Action[]>();

  const refexesOn = (repository: GitoliteRepository): string[] =>
    unique(
      confs.flatMap((conf) => rulesOn(conf, repository).flatMap((rule) => conf.refexesOf(rule))),
    );
  function actionsOn(repository: GitoliteRepository): Action[] {
    const refexes = refexesOn(repository);
    const actions = cached(known, refexes.join(' '), () => actionsFor(refexes));
    return repository.creator === WHO ? [...actions, CREATE_REPOSITORY] : actions;
  }

  return confs.map((conf, version) => {
    const people = everyone.map((person) => ({
      ...person,
      groups: [...conf.groups].flatMap(([group, members]) =>
        members.has(person.name) ? group : [],
      ),
    }));
    const hasLostKey = (name: string): boolean =>
      !holders[version]?.has(name) && holders.some((names) => names.has(name));
    // A repository stays on the server when the conf no longer names it.
    const isUnborn = ({ name, example }: GitoliteRepository): boolean =>
      !example && !named.slice(0, version + 1).some((names) => names.has(name));
    const apart = [
      indexesOf(people, ({ name }) => hasLostKey(name)),
      indexesOf(people, ({ name }) => name === PUBLIC),
    ];
    const numberOf = new Map(people.map(({ name }, index) => [name, index]));
    const sets = new Map<RuleLine | string, number[]>();

    function namedIn(rule: RuleLine): number[] {
      return cached(sets, rule, () => {
        const names = unique(expand(rule.users, conf.groups));
        return names.includes('@all') ? [] : names.flatMap((name) => numberOf.get(name) ?? []);
      });
    }

    function likeness(repository: GitoliteRepository): ReturnType<Rulebook['likeness']> {
      const { lines, isSure } = linesOn(conf, repository);
      const refexes = refexesOn(repository);
      const own = JSON.stringify(repository);
      if (repository.example || conf.hasTemplates)
        return { shape: own, sets: people.map((_, index) => [index]) };
      const places = unique(
        actionsOn(repository).flatMap(
          ({ ref, target }) => ref ?? (target ? `VREF/NAME/${target}` : []),
        ),
      );
      const byName = refexes.flatMap((refex) =>
        places
          .filter((ref) => ref.includes(WHO) || refex.includes('/USER/'))
          .map((ref) =>
            cached(sets, `${refex} ${ref}`, () =>
              indexesOf(people, ({ name }) => refexMatches(refex, ref, name) === true),
            ),
          ),
      );
      return {
        shape: isSure
          ? [isUnborn(repository), ...lines.map((line) => conf.indexOf(line)), ...refexes].join()
          : own,
        sets: [
          ...apart,
          ...lines.flatMap((line) => (line.kind === 'rule' ? [namedIn(line)] : [])),
          ...byName,
        ],
      };
    }

    async function ask(questions: GitoliteQuestion[]): Promise<Verdict[]> {
      if (compiled !== conf) await oracle.compile(conf.files);
      compiled = conf;
      const verdicts = await askGitolite(oracle, conf, questions, httpUser);
      return questions.map(({ person, repository }, index) =>
        hasLostKey(person.name)
          ? NO_ACCOUNT
          : isUnborn(repository)
            ? NO_REPOSITORY
            : (verdicts[index] as Verdict),
      );
    }

    return {
      conf,
      people,
      repositories,
      notes: notesOn(conf, repositories),
      actionsOn,
      likeness,
      ask,
    };
  });
}

function notesOn(conf: SiteConf, repositories: GitoliteRepository[]): string[] {
  const vrefs = conf.rules
    .flatMap((rule) => conf.refexesOf(rule))
    .filter((refex) => /^VREF\/(?!NAME\/)/.test(refex));
  return [
    ...(repositories.some(({ creator }) => creator)
      ? [
          'A checkout lists no wild repositories, so those shown are examples. To see the real ones, ask the live server.',
        ]
      : []),
    ...(vrefs.length > 0
      ? [
          `These may refuse a push for what it holds, and were not asked: ${unique(vrefs).join(', ')}.`,
        ]
      : []),
  ];
}
