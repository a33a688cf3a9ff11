// Every way to an action's effect that the rules tell apart. A way is chosen a part at a time: the
// route, the caller, the command's arguments, and what is pushed.
import { fillIn, isMove, WHO, type Move, type Question, type Way } from '../../model/question';
import type { Match } from '../lace/syntax';
import { ADMIN_FILES, ADMIN_REF, ADMIN_REPOSITORY, MASTER } from '../vocabulary';
import type { GitanoSite } from './index';
import { argumentWays } from './argument-ways';
import { callerWays } from './caller-ways';
import { adding, expand, Inquiry } from './inquiry';
import { neededEdits } from './needed-edits';
import { pushWays } from './push-ways';
import { heldBy, placeOf, repositoryFor, withName } from './requests';
import { commandOf, ON_REPOSITORY, ON_SITE } from './verbs';

const PLAINEST: Way = { words: '' };

/** The question holds no WHO. With `as`, only the ways that act as that user. */
export function* waysOf(
  site: GitanoSite,
  question: Question,
  as?: string,
): Generator<Way, void, void> {
  const inquiry = new Inquiry(site, question);
  const { person, action } = question;
  const { isOnSelf } = commandOf(action.name);
  if (action.name === 'act-as')
    return person.isPublic ? undefined : yield* actingWays(site, question);
  const owner = isOnSelf ? (action.target ?? person.name) : undefined;
  let ways: Iterable<Way> = expand(routesOf(inquiry), (way) =>
    callerWays(inquiry, way, as ?? (way.through ? undefined : owner)),
  );
  if (as !== undefined) ways = [...ways].filter((way) => way.as === as);
  ways = expand(ways, (way) => argumentWays(inquiry, way));
  let isFirst = true;
  for (const way of expand(ways, (one) => contentWays(inquiry, one))) {
    yield isFirst && action.name === 'change-file' ? { ...way, words: '' } : way;
    isFirst = false;
  }
}

/** The command itself, and then fetching or pushing the ref that holds what it shows or changes. */
function* routesOf(inquiry: Inquiry): Generator<Way, void, void> {
  const { site, question } = inquiry;
  const { person, repository, action } = question;
  const { name, door } = action;
  const mayPush = !person.isPublic || (door ?? 'http') === 'http';
  const through = (words: string, place: string, ref: string, moves: Move[]): Way[] =>
    (mayPush ? moves : []).map((move) => ({
      words: `by ${{ delete: 'deleting', 'force-push': 'force-pushing' }[move as string] ?? 'pushing'} ${words}`,
      through: { repository: place, ref, move },
    }));
  if (name === 'change-file') {
    const movesOf = (ref: string): Move[] =>
      ref === ADMIN_REF ? ['fast-forward', 'force-push'] : ['fast-forward', 'create', 'force-push'];
    return yield* refsFor(inquiry).flatMap((ref) =>
      through(ref, repository.name, ref, movesOf(ref)),
    );
  }
  if (isMove(name) && action.ref === undefined) {
    const refs = site.kindsOf(person, repository, 'ref').map(({ example }) => example);
    return yield* refs.flatMap((ref) => through(ref, repository.name, ref, [name]));
  }
  if (!person.isPublic || name === 'read' || (mayPush && (isMove(name) || name === 'start-push')))
    yield PLAINEST;

  const { file } = commandOf(name);
  const isOnSite = Object.hasOwn(ON_SITE, name);
  const [words, place, ref] = isOnSite
    ? [ADMIN_REPOSITORY, ADMIN_REPOSITORY, MASTER]
    : [ADMIN_REF, repository.name, ADMIN_REF];
  if (file === 'read') yield { words: `by fetching ${words}`, through: { repository: place, ref } };
  else if (file) {
    // Gitano makes a deleted admin ref again, with no settings.
    const resets: Move[] = !isOnSite && action.value === undefined ? ['delete'] : [];
    yield* through(words, place, ref, ['fast-forward', 'force-push', ...resets]);
  }
}

/** The refs on which a file may be changed: the one given, or each kind. The admin ref counts for Gitano's own files. */
function refsFor({ site, question: { person, repository, action } }: Inquiry): string[] {
  const given = action.ref ?? action.value;
  if (given) return [given];
  const kinds = site.kindsOf(person, repository, 'ref');
  const refs = kinds.map(({ example }) => example).filter((ref) => ref !== ADMIN_REF);
  return ADMIN_FILES.test(action.target ?? '') ? [...refs, ADMIN_REF] : refs;
}

function contentWays(inquiry: Inquiry, way: Way): Iterable<Way> {
  const { site, question } = inquiry;
  const { action } = question;
  const move = isMove(action.name) ? action.name : way.through?.move;
  if (!move) return [way];
  const ref = way.through?.ref ?? action.ref ?? MASTER;
  const held = heldBy(site, placeOf(site, question, way), ref);
  const needs =
    way.through && move !== 'delete' && !isMove(action.name)
      ? (matches: Match[]) => neededEdits(inquiry, way, matches)
      : undefined;
  return pushWays(inquiry, way, { move, ref, held, needs });
}

/** To act as someone is to do anything at all in their name. The first that is allowed ends the list. */
function* actingWays(site: GitanoSite, question: Question): Generator<Way, void, void> {
  const { person, action } = question;
  const inquiry = new Inquiry(site, question);
  const firsts = [...callerWays(inquiry, PLAINEST, action.target)];
  for (const [index, way] of firsts.entries()) yield index === 0 ? { ...way, words: '' } : way;
  for (const as of new Set(firsts.map((way) => way.as))) {
    if (firsts.some((way) => inquiry.verdict(way).allowed)) return;
    if (!inquiry.open({ words: '', as }, /^(?!(as_)?(user|group|source)$)/).mayAllow) continue;
    // The owner, or whoever a setting names, may be either of the two.
    const varied = [person, site.person(as as string)].flatMap((one) =>
      site
        .variedToCome()
        .filter(
          (repository) =>
            repository.creator !== WHO ||
            site.verdictOn({ person: one, repository, action: { name: 'create-repository' } })
              .allowed,
        )
        .map((repository) => ({
          ...repositoryFor(repository, one.name),
          given: repository.given && fillIn(repository.given, one.name),
        })),
    );
    const elsewhere = [...site.repositories, ...site.namesToCome(), ...varied].flatMap(
      (repository) => Object.keys(ON_REPOSITORY).map((name) => ({ repository, action: { name } })),
    );
    const onSite = Object.keys(ON_SITE)
      .filter((name) => !['act-as', 'log-in'].includes(name))
      .map((name) => ({
        repository: site.adminRepository,
        action: { name, target: commandOf(name).isOnSelf ? as : undefined },
      }));
    for (const one of [...onSite, ...elsewhere]) {
      const inner = withName({ person, ...one });
      const does = { repository: inner.repository, action: inner.action };
      const { given } = does.repository;
      for (const way of waysOf(site, inner, as)) {
        if (!inquiry.verdict({ ...way, does }).allowed) continue;
        return yield adding(way, {
          words: `to ${one.action.name} in ${does.repository.name}${given ? ` (${given})` : ''}`,
          does,
        });
      }
    }
  }
}
