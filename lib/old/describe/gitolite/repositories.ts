// The scenarios about one kind of repository on a Gitolite site.
import { rulesOn, type GitoliteRepository } from '../../gitolite/repository';
import { refsFor } from '../../gitolite/subjects';
import { inWords, unique } from '../../../model/lists';
import type { Claim, Trial } from '../claims';
import { pushTables, usualMoves, usualRefs } from '../pushes';
import { asSentences, asTables, type Setting } from '../scenarios';
import { changesOfFiles, nearRefs } from './edges';
import {
  ANONYMOUS,
  CLONING,
  moving,
  PUBLIC_TRIES,
  STARTING,
  type GitoliteSite,
  type Member,
  type Try,
} from './site';

/** Of the repositories that have the same rules, so many are tried at the door. */
const MOST_ALIKE = 4;

/** The first repository stands for the others. */
export async function scenariosFor(
  site: GitoliteSite,
  [repository, ...alike]: [GitoliteRepository, ...GitoliteRepository[]],
  cast: Member[],
): Promise<Trial[]> {
  const { conf } = site.book;
  const isWild = Boolean(repository.creator);
  const setting = (title: string, isLive = false, on = repository): Setting => ({
    title,
    repository: on.name,
    given: (people) => site.given(people, on, isLive && !isWild),
    onlySandbox: isWild,
  });
  const doors = await site.rows(cast, repository, [CLONING, STARTING]);
  const publicly = await site.rows([ANONYMOUS], repository, PUBLIC_TRIES);
  const may = (column: number) => (person: Member) =>
    doors[cast.indexOf(person)]?.[column]?.verdict.allowed;

  const rules = rulesOn(conf, repository);
  const refexes = unique(rules.flatMap((rule) => conf.refexesOf(rule)));
  const named = refexes.flatMap(refsFor).map(({ name }) => name);
  const moves = usualRefs(named).map((ref) =>
    usualMoves(ref)
      .filter((move) => site.gitAllows(repository, move, ref))
      .map((move) => moving(move, ref)),
  );
  const answers = await site.rows(cast.filter(may(1)), repository, moves.flat());
  const byRef = (row: Claim[]): Claim[][] =>
    moves.map((some) => row.filter(({ attempt }) => some.includes(attempt as Try)));
  // A rule that names two groups needs someone from each.
  const shared = rules.flatMap(({ users }) => (users.length > 1 ? users : []));
  const tables = pushTables(answers.map(byRef), ({ groups }) =>
    groups.filter((group) => shared.includes(group)).join(),
  );
  const pushers = unique(tables.flat(2).map(({ person }) => person));

  return [
    ...asTables(setting('who can read it and push to it', true), doors),
    ...asTables(setting('what the public can do', true), publicly),
    ...asTables(setting(`what ${inWords(pushers.map(({ name }) => name))} can push`), ...tables),
    ...asSentences(
      setting('names that are nearly those in the rules'),
      await nearRefs(site, repository, refexes, pushers),
    ),
    ...asSentences(
      setting('who can change which files'),
      await changesOfFiles(site, repository, refexes, pushers.filter(may(0))),
    ),
    ...alike
      .slice(0, MOST_ALIKE)
      .flatMap((other) =>
        asTables(setting(`${other.name} is open to the same people`, true, other), doors),
      ),
  ];
}
