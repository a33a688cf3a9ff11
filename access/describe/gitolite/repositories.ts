// The scenarios about one repository of a Gitolite site.
import { linesOn, rulesOn, type GitoliteRepository } from '../../gitolite/repository';
import { CHANGE_FILE, filesFor, refsFor } from '../../gitolite/subjects';
import { inWords, unique, uniqueBy } from '../../lists';
import { fillIn, MOVES, WHO } from '../../model';
import { BRANCH, isRef, MASTER, OTHER_REF, TAG } from '../../refs';
import { lookAlikes } from '../../samples';
import { asSentences, asTables, IT, type Claim, type Setting } from '../claims';
import type { Scenario } from '../gherkin';
import { pushTables, usualMoves } from '../pushes';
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

export interface Part {
  scenarios: Scenario[];
  claims: Claim[];
}

const ADMIN_REPOSITORY = 'gitolite-admin';
const allowed = (claim?: Claim): boolean | undefined => claim?.verdict.allowed;

export async function partFor(
  site: GitoliteSite,
  repository: GitoliteRepository,
  cast: Member[],
): Promise<Part> {
  const { conf } = site.book;
  const isWild = Boolean(repository.creator);
  const setting = (title: string, isLive = false): Setting => ({
    title,
    repository: repository.name,
    given: (people) => site.given(people, repository, isLive && !isWild),
    onlySandbox: isWild,
  });
  const doors = await site.rows(cast, repository, [CLONING, STARTING]);
  const publicly = await site.rows([ANONYMOUS], repository, PUBLIC_TRIES);
  const pushers = cast.filter((_, index) => allowed(doors[index]?.[1]));

  const refexes = unique(rulesOn(conf, repository).flatMap((rule) => conf.refexesOf(rule)));
  const named = refexes.flatMap(refsFor).filter(({ name }) => isRef(name));
  const refs = unique([MASTER, BRANCH, TAG, ...named.map(({ name }) => name), OTHER_REF]);
  const isStopped = stoppedByGit(site, repository);
  const moves = refs.map((ref) =>
    usualMoves(ref)
      .map((name) => moving(name, ref))
      .filter((one) => !isStopped(one)),
  );
  const answers = await site.rows(pushers, repository, moves.flat());
  const tables = pushTables(
    answers.map((row) =>
      moves.map((some) => row.filter(({ attempt }) => some.includes(attempt as Try))),
    ),
  );
  const kinds = unique(tables.flat(2).map(({ person }) => person));

  const edges: Claim[] = [];
  for (const { text, name } of named) {
    // Every ref that begins with a refex matches it, which is easily forgotten.
    const others = [...lookAlikes(text, name, ''), name.replace(WHO, 'another')];
    for (const ref of unique(others).filter(
      (other) =>
        isRef(other) && !refs.includes(other) && (!text.endsWith('/') || !other.startsWith(text)),
    )) {
      const ordinary = ref.startsWith('refs/tags/') ? TAG : BRANCH;
      const tries = MOVES.flatMap((move) => [ref, name, ordinary].map((one) => moving(move, one)));
      const claims = (await site.rows(kinds, repository, tries)).flat();
      const edge = claims.find(
        (claim, at) =>
          at % 3 === 0 &&
          !isStopped(claim.attempt as Try) &&
          allowed(claims[at + 1]) !== allowed(claims[at + 2]),
      );
      if (edge) edges.push(edge);
    }
  }
  const files = await changesOfFiles(
    site,
    repository,
    refexes,
    kinds.filter((person) => allowed(doors[cast.indexOf(person)]?.[0])),
  );

  return {
    claims: [...doors.flat(), ...publicly.flat(), ...tables.flat(2), ...files],
    scenarios: [
      ...asTables(setting('who can read it and push to it', true), doors),
      ...asTables(setting('what the public can do', true), publicly),
      ...asTables(setting(`what ${inWords(kinds.map(({ name }) => name))} can push`), ...tables),
      ...asSentences(setting('names that are nearly those in the rules'), edges),
      ...asSentences(setting('who can change which files'), files),
    ],
  };
}

/** Git itself turns these away, and in gitolite-admin they would take the rules with them. */
function stoppedByGit(
  { book }: GitoliteSite,
  repository: GitoliteRepository,
): (one: Try) => boolean {
  const keys = linesOn(book.conf, repository).lines.flatMap((line) =>
    line.kind === 'config' && !/^(false|no|off|0|)$/i.test(line.value)
      ? line.key.toLowerCase()
      : [],
  );
  return ({ action: { name, ref } }) =>
    (name === 'delete' && (ref === MASTER || keys.includes('receive.denydeletes'))) ||
    (name === 'force-push' && keys.includes('receive.denynonfastforwards')) ||
    (repository.name === ADMIN_REPOSITORY && ref === MASTER && name === 'create');
}

/** Each person changes each file that the rules name, and a look-alike, on a branch that is open to them. */
async function changesOfFiles(
  site: GitoliteSite,
  repository: GitoliteRepository,
  refexes: string[],
  people: Member[],
): Promise<Claim[]> {
  const named = refexes.flatMap(filesFor);
  const claims: Claim[] = [];
  for (const person of named.length > 0 ? people : []) {
    const refs = unique([
      BRANCH,
      MASTER,
      ...refexes.flatMap(refsFor).map(({ name }) => name),
    ]).filter((ref) => isRef(ref) && ref.startsWith('refs/heads/'));
    const [row = []] = await site.rows(
      [person],
      repository,
      refs.flatMap((ref) => [moving('create', ref), moving('fast-forward', ref)]),
    );
    const branch = refs
      .find((_, at) => allowed(row[at * 2]) && allowed(row[at * 2 + 1]))
      ?.slice('refs/heads/'.length);
    const changing = (path: string): Try => ({
      words: `push ${branch} in ${IT}`,
      action: { name: CHANGE_FILE, target: path },
      needs: [`${IT} has a commit on master`],
      before: [
        `clones ${IT}`,
        `makes change to ${fillIn(path, person.name)} on ${branch} in ${IT}`,
      ],
      onlySandbox: true,
    });
    for (const { text, name } of branch ? named : []) {
      const other =
        lookAlikes(text, name, '').findLast(
          (path) => !text.endsWith('/') || !path.startsWith(text),
        ) ?? name;
      claims.push(
        ...(await site.rows([person], repository, unique([name, other]).map(changing))).flat(),
      );
    }
  }
  const isTelling = ({ person, attempt, verdict }: Claim): boolean =>
    !verdict.allowed ||
    named.some(({ name }) => name === (attempt as Try).action.target) ||
    claims.some((one) => one.person === person && !one.verdict.allowed);
  return uniqueBy(
    claims.filter(isTelling),
    ({ attempt, verdict }) => `${(attempt as Try).action.target} ${verdict.decidedBy}`,
  );
}
