// The scenarios about one kind of repository on a Gitano site.
import { repositoryCommands, type Command } from '../../gitano/commands';
import { asking } from '../../gitano/contents';
import type { GitanoRepository } from '../../gitano/requests';
import { inWords, unique } from '../../../model/lists';
import type { Person } from '../../model';
import { areCompatible, inTableOrder, IT, scenariosNeeded, type Trial } from '../claims';
import { pushTables, usualMoves } from '../pushes';
import { asTables, type Setting } from '../scenarios';
import { refsOn, type Kind } from './kinds';
import { ANONYMOUS, CLONING, PUBLIC_ATTEMPTS, STARTING, type Case, type GitanoSite } from './site';
import { canStage } from './staging';

/** To rename a repository, one must also be allowed to create its new name. */
export const renaming = (rename: Command, name: string): Command => ({
  ...rename,
  words: `rename repository ${IT} to ${name}`,
  gates: [...(rename.gates ?? []), { ...asking('createrepo'), unmade: { name } }],
});

/** Rows for the cast. The admin has one too, where a column would otherwise show only refusals and it costs no scenario. */
export function rowsFor(
  site: GitanoSite,
  cast: Person[],
  repository: GitanoRepository,
  attempts: Command[],
): Case[][] {
  const isStaged = (person: Person, attempt: Command): boolean =>
    canStage(site, { person, repository, attempt });
  const usable = attempts.filter((attempt) => cast.every((person) => isStaged(person, attempt)));
  const [admin = [], ...rows] = [site.admin, ...cast].map((person) =>
    usable.map((attempt) => site.case(person, repository, attempt)),
  );
  const isWanted =
    admin.some(
      ({ verdict }, column) => verdict.allowed && !rows.some((row) => row[column]?.verdict.allowed),
    ) &&
    usable.every((attempt) => isStaged(site.admin, attempt)) &&
    areCompatible(admin) &&
    scenariosNeeded([admin, ...rows]) === scenariosNeeded(rows);
  return isWanted ? [admin, ...rows] : rows;
}

/** The first two are about who can get in at all. */
export function scenariosFor(site: GitanoSite, { repository, cast }: Kind): Trial<Case>[] {
  const setting = (title: string): Setting => ({
    title,
    repository: repository.name,
    given: () => site.given(cast, repository),
  });
  const table = (title: string, attempts: Command[]): Trial<Case>[] =>
    asTables(setting(title), rowsFor(site, cast, repository, attempts));
  const commands = repositoryCommands(site.rules.matches);
  const [renamed, remove] = commands.slice(-2) as [Command, Command];
  const rename = renaming(renamed, `${repository.name}2`);
  const isOneTable = areCompatible(
    inTableOrder(
      cast.map((person) => [rename, remove].map((one) => site.case(person, repository, one))),
    ),
  );
  const pushers = cast.filter((person) => site.verdict(person, repository, STARTING).allowed);
  const movesOn = (ref: string): Command[] =>
    usualMoves(ref)
      .map((name) => site.move(name, ref))
      .filter((attempt) =>
        pushers.every((person) => canStage(site, { person, repository, attempt })),
      );
  const refs = refsOn(site, repository).map(movesOn);
  const pushes = pushTables(
    pushers.map((person) =>
      refs.map((moves) => moves.map((move) => site.case(person, repository, move))),
    ),
  );
  return [
    table('who can read it, push to it and configure it', [
      CLONING,
      STARTING,
      ...commands.filter(({ spends }) => !spends),
    ]),
    asTables(setting('what the public can do'), [
      PUBLIC_ATTEMPTS.map((attempt) => site.case(ANONYMOUS, repository, attempt)),
    ]),
    asTables(
      setting(`what ${inWords(unique(pushes.flat(2).map(({ person }) => person.name)))} can push`),
      ...pushes.slice(0, -1),
    ),
    asTables(setting('who can change its own rules'), ...pushes.slice(-1)),
    ...(isOneTable
      ? [table('who can rename it or remove it', [rename, remove])]
      : [table('who can rename it', [rename]), table('who can remove it', [remove])]),
  ].flat();
}
