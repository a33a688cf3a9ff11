// Every way to an action's effect that the rules tell apart. A way is chosen a part at a time: the
// route, the caller, the command's arguments, and what is pushed.
import { literal, matches as accepts } from '../../model/pattern';
import { isMove, type Move, type Question, type Way } from '../../model/question';
import type { Match } from '../lace/syntax';
import { keyPath } from '../sandbox/accounts';
import { ADMIN_REF, ADMIN_REPOSITORY, MASTER, PROJECT_CONF } from '../vocabulary';
import type { GitanoSite } from '.';
import { callerWays } from './caller-ways';
import { adding, expand, Inquiry } from './inquiry';
import { pushWays, type Edit } from './push-ways';
import { heldBy, placeOf, withName } from './requests';
import { kindsOf, VARIABLES, type Variable } from '../variables';
import { commandOf, ON_REPOSITORY, ON_SITE } from './verbs';

const PLAINEST: Way = { words: '' };

/** The question holds no WHO. With `as`, only the ways that act as that user. */
export function* waysOf(site: GitanoSite, question: Question, as?: string): Generator<Way> {
  const inquiry = new Inquiry(site, question);
  const { person, action } = question;
  const { isOnSelf, subject } = commandOf(action.name);
  if (action.name === 'act-as')
    return person.isPublic ? undefined : yield* actingWays(site, question);
  const owner = isOnSelf ? (action.target ?? person.name) : undefined;
  let ways: Iterable<Way> = expand(routesOf(inquiry), (way) =>
    callerWays(inquiry, way, as ?? (way.through ? undefined : owner)),
  );
  if (as !== undefined) ways = [...ways].filter((way) => way.as === as);
  if (subject && !isOnSelf) ways = expand(ways, (way) => targetWays(inquiry, way));
  yield* expand(
    expand(ways, (way) => valueWays(inquiry, way)),
    (way) => contentWays(inquiry, way),
  );
}

/** The command itself, and then fetching or pushing the ref that holds what it shows or changes. */
function* routesOf(inquiry: Inquiry): Generator<Way> {
  const { person, repository, action } = inquiry.question;
  const { name, door } = action;
  const mayPush = !person.isPublic || (door ?? 'http') === 'http';
  const through = (words: string, place: string, ref: string, moves: Move[]): Way[] =>
    (mayPush ? moves : []).map((move) => ({
      words: `by ${{ delete: 'deleting', 'force-push': 'force-pushing' }[move as string] ?? 'pushing'} ${words}`,
      through: { repository: place, ref, move },
    }));
  if (name === 'change-file') {
    const moves: Move[] = ['fast-forward', 'create', 'force-push'];
    return yield* refsFor(inquiry).flatMap((ref) => through(ref, repository.name, ref, moves));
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

/** The refs on which a file may be changed: the one given, or each kind but Gitano's own. */
function refsFor({ site, question: { person, repository, action } }: Inquiry): string[] {
  if (action.ref) return [action.ref];
  const kinds = site.kindsOf(person, repository, 'ref');
  return kinds.map(({ example }) => example).filter((ref) => ref !== ADMIN_REF);
}

/** One way for each kind of name that `variable` can take. */
function each(inquiry: Inquiry, way: Way, variable: Variable, more: (name: string) => Way): Way[] {
  const { matches } = inquiry.open(way);
  const kinds = kindsOf(variable, matches, inquiry.facts(way));
  return kinds.map(({ example }, index) => {
    const choice = more(example);
    return adding(way, index > 0 ? choice : { ...choice, words: '' });
  });
}

function targetWays(inquiry: Inquiry, way: Way): Way[] {
  const { site, question } = inquiry;
  const { name, target, value } = question.action;
  const { subject = 'setting' } = commandOf(name);
  if (subject !== 'setting') {
    if (target !== undefined) return [way];
    return site
      .kindsOf(question.person, site.adminRepository, subject)
      .map(({ example }, index) =>
        adding(way, { words: index > 0 ? `for ${example}` : '', target: example }),
      );
  }
  if (way.through) return [way];
  const keys = (start: Way, choice: (key: string) => Way): Way[] => {
    const ways =
      target === undefined
        ? each(inquiry, start, VARIABLES.setting, choice)
        : [{ ...start, ...choice(target), words: start.words }];
    // A key that ends in .* names the same setting, as a list.
    const lists = ways.map((one) => adding(start, choice(`${one.setting?.key ?? one.target}.*`)));
    return inquiry.distinct(
      [...ways, ...lists],
      inquiry.open(start).matches.length > 0 || target
        ? (inquiry.checks(start)[0]?.rules.matches ?? [])
        : [],
    );
  };
  const set = (key: string): Way => ({ words: `setting ${key}`, target: key });
  const unset = (key: string): Way => ({ words: `unsetting ${key}`, setting: { key } });
  if (name === 'unset') return keys(way, unset);
  if (value !== undefined) return keys(way, set);
  const unsetting = new Inquiry(site, {
    ...question,
    action: { ...question.action, name: 'unset' },
  });
  const unsets = targetWays(unsetting, way).map(({ setting }) =>
    adding(way, unset(setting?.key ?? '')),
  );
  return [...keys(way, set), ...unsets];
}

function valueWays(inquiry: Inquiry, way: Way): Way[] {
  const { site, question } = inquiry;
  const given = question.action.value;
  const { value: meaning } = commandOf(question.action.name);
  if (!meaning || way.through || way.setting) return [way];
  if (meaning === 'value') {
    const { target: key = '', ...rest } = way;
    const setTo = (value: string): Way => ({ words: `to "${value}"`, setting: { key, value } });
    if (given !== undefined) return [{ ...rest, setting: { key, value: given } }];
    // Gitano checks these two values itself.
    const owners = (): Way[] =>
      [question.person, site.administrator, ...site.people].map(({ name }, index) =>
        adding(rest, { ...setTo(name), ...(index === 0 && { words: '' }) }),
      );
    const ways =
      key === 'project.owner'
        ? inquiry.distinct(owners(), inquiry.open(way).matches)
        : each(inquiry, way, key === 'project.head' ? HEAD : VARIABLES.value, setTo);
    return ways.map((one) => ({ ...one, target: undefined }));
  }
  if (given !== undefined) return [way];
  if (meaning === 'member')
    return each(inquiry, way, VARIABLES.member, (value) => ({ words: `with ${value}`, value }));
  const { matches } = inquiry.open(way);
  const names = kindsOf(VARIABLES.repository, matches, inquiry.facts(way)).flatMap(
    (kind) => site.freeName(kind, question.repository.name) ?? [],
  );
  return names.map((value, index) => adding(way, { words: index > 0 ? `to ${value}` : '', value }));
}

const HEAD: Variable = { keys: VARIABLES.value.keys, names: VARIABLES.ref.names };

function contentWays(inquiry: Inquiry, way: Way): Iterable<Way> {
  const { site, question } = inquiry;
  const { action } = question;
  const move = isMove(action.name) ? action.name : way.through?.move;
  if (!move) return [way];
  const ref = way.through?.ref ?? action.ref ?? MASTER;
  const held = heldBy(site, placeOf(site, question, way), ref);
  const needs =
    way.through && move !== 'delete'
      ? (matches: Match[]) => editsFor(inquiry, way, matches)
      : undefined;
  return pushWays(inquiry, way, { move, ref, held, needs });
}

/** The edits of which any one has the action's effect. */
function editsFor(inquiry: Inquiry, way: Way, matches: Match[]): Edit[] {
  const { site, question } = inquiry;
  const { name, target = way.target ?? question.person.name } = question.action;
  const pathsLike = (pattern: string, usual: string): string[] => [
    usual,
    ...kindsOf(VARIABLES.path, matches, inquiry.facts(way), matches.length > 0 ? [pattern] : [])
      .map(({ example }) => example)
      .filter((path) => accepts(pattern, path)),
  ];
  const moved = (path: string, paths: string[]): Edit[] =>
    paths.filter((to) => to !== path).map((to) => ({ how: 'rename', path, to }));
  if (name === 'change-file') {
    const hows: Edit['how'][] =
      way.through?.move === 'create' ? ['add'] : ['add', 'edit', 'remove'];
    const others = hows.length > 1 ? pathsLike('', 'moved.txt') : [];
    return [
      ...hows.map((how) => ({ how, path: target })),
      ...moved(target, others),
      ...others.flatMap((other) => moved(other, [target])),
    ];
  }
  const { subject, file } = commandOf(name);
  if (subject === 'setting') return [{ how: 'edit', path: PROJECT_CONF }];

  // Users and groups may lie in folders at any depth.
  const fileOf = (one: string): string =>
    subject === 'group'
      ? `groups/${one}.conf`
      : `users/${one}/${name === 'add-key' ? 'extra.key' : 'user.conf'}`;
  const anywhere = (one: string): string =>
    subject === 'group'
      ? `^groups/(.+/)?${one}\\.conf$`
      : `^users/(.+/)?${one}/${name === 'add-key' ? '[^/]+\\.key' : 'user\\.conf'}$`;
  const known = site.accounts[subject === 'group' ? 'groups' : 'users'].get(target)?.path;
  const path = known ?? fileOf(target);
  const fresh = pathsLike(anywhere(literal(target)), fileOf(target));
  if (file === 'add') return fresh.map((one) => ({ how: 'add', path: one }));
  if (file === 'rename') return moved(path, pathsLike(anywhere('[^/]+'), fileOf(`${target}2`)));
  if (name === 'remove-key')
    return site
      .tagsOf(site.person(target))
      .map((tag) => ({ how: 'remove', path: keyPath({ path }, tag) }));
  if (file === 'remove')
    return [
      { how: 'remove', path },
      ...moved(
        path,
        pathsLike('', `${path}.old`).filter((to) => !accepts(anywhere(literal(target)), to)),
      ),
    ];
  // A group that has no file yet is given members by a new one.
  return [
    { how: 'edit', path },
    ...(known ? [] : fresh.map((one): Edit => ({ how: 'add', path: one }))),
  ];
}

/** To act as someone is to do anything at all in their name. The first that is allowed ends the list. */
function* actingWays(site: GitanoSite, question: Question): Generator<Way> {
  const { person, action } = question;
  const inquiry = new Inquiry(site, question);
  const firsts = [...callerWays(inquiry, PLAINEST, action.target)];
  for (const [index, way] of firsts.entries()) yield index === 0 ? { ...way, words: '' } : way;
  for (const as of new Set(firsts.map((way) => way.as))) {
    if (firsts.some((way) => inquiry.verdict(way).allowed)) return;
    if (!inquiry.open({ words: '', as }, /^(?!(as_)?(user|group|source)$)/).mayAllow) continue;
    const elsewhere = [...site.repositories, ...site.namesToCome()].flatMap((repository) =>
      Object.keys(ON_REPOSITORY).map((name) => ({ repository, action: { name } })),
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
      for (const way of waysOf(site, inner, as)) {
        if (!inquiry.verdict({ ...way, does }).allowed) continue;
        return yield adding(way, {
          words: `to ${one.action.name} in ${does.repository.name}`,
          does,
        });
      }
    }
  }
}
