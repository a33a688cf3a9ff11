// What Gitano asks its rules when a person tries an action in one way.
import { fillIn, isMove, PLAIN_FILE, WHO } from '../../model/question';
import type { Move, Question, Repository, Shape, Way } from '../../model/question';
import type { Files } from '../../system/git-objects';
import type { Caller, RefUpdate, Request, Tip } from '../facts';
import {
  ADMIN_REF,
  ADMIN_REPOSITORY,
  ANONYMOUS,
  MAIN_RULES,
  MASTER,
  MULTIMAIL,
  PROJECT_CONF,
} from '../vocabulary';
import type { GitanoSite } from './index';
import type { Ruleset } from './ruleset';
import { VARIABLES, type Keys } from '../variables';
import { commandOf, MOVE_OPERATIONS, ON_SITE } from './verbs';

export interface Check extends Request {
  rules: Ruleset;
  /** The keys that the question and the way have not settled. */
  unknown: Keys[];
}

export const OBJECT_KEYS = /^(old|new)(sha|type|signed|tagged)/;

/** All of them must be allowed. They come in Gitano's order. */
export function checksOf(site: GitanoSite, question: Question, way: Way): Check[] {
  if (way.does) return checksOf(site, { ...question, ...way.does }, { ...way, does: undefined });
  const { action } = question;
  const caller = callerOf(site, question, way);
  const repository = placeOf(site, question, way);
  const check = (operation: string, more?: Partial<Check>): Check => ({
    operation,
    caller,
    repository: repository.name,
    config: repository.settings,
    rules: site.rulesIn(repository),
    unknown: [],
    ...more,
  });
  const creating = (name?: string): Check =>
    check('createrepo', {
      repository: name ?? '',
      config: undefined,
      rules: site.rules,
      unknown: name ? [] : [VARIABLES.repository.keys],
    });

  const move = isMove(action.name) ? action.name : way.through?.move;
  if (move) {
    const ref = way.through?.ref ?? action.ref ?? MASTER;
    const hasFiles = site.rulesIn(repository).looksAt(VARIABLES.path.keys);
    const update = updateOf(move, ref, way, hasFiles ? heldBy(site, repository, ref) : undefined);
    const unknown = way.to ? [] : [OBJECT_KEYS, VARIABLES.path.keys];
    return [check('write'), check(MOVE_OPERATIONS[move], { update, unknown })];
  }
  if (way.through) return [check('read')];

  const { operation, subject, value: meaning, isOnSelf } = commandOf(action.name);
  const target = way.setting?.key ?? way.target ?? action.target;
  const value = way.setting ? way.setting.value : (way.value ?? action.value);
  if (operation === 'createrepo') return [creating(repository.name)];
  if (operation === 'renamerepo') return [check('read'), check(operation), creating(value)];
  if (meaning === 'destination') return [check(operation), creating(value)];
  if (!subject || isOnSelf) return [check(operation)];
  const unsets = way.setting && value === undefined;
  return [
    check(unsets ? 'config_del' : operation, {
      [subject === 'setting' ? 'key' : `target${subject}`]: target,
      ...(meaning && { [meaning]: value }),
      unknown: [
        ...(target === undefined ? [VARIABLES[subject].keys] : []),
        ...(meaning && value === undefined && !unsets ? [VARIABLES[meaning].keys] : []),
      ],
    }),
  ];
}

/** The repository that the rules are asked about. */
export function placeOf(site: GitanoSite, { repository, action }: Question, way: Way): Repository {
  const isOnSite =
    Object.hasOwn(ON_SITE, action.name) || way.through?.repository === ADMIN_REPOSITORY;
  return isOnSite && repository.name !== ADMIN_REPOSITORY ? site.adminRepository : repository;
}

export function callerOf(
  site: GitanoSite,
  { person, action }: Omit<Question, 'repository'>,
  way: Way,
): Caller {
  if (person.isPublic) {
    const door = way.door ?? action.door ?? (action.name === 'read' ? 'git' : 'http');
    return { user: ANONYMOUS, groups: [], source: door === 'http' ? 'http' : 'git' };
  }
  if (action.name === 'multimail')
    return { user: MULTIMAIL, groups: [], source: 'plugin_multimail' };
  const keytag = way.keyTag ?? site.tagsOf(person)[0];
  const actual = { user: person.name, groups: site.groupsOf(person), source: 'ssh', keytag };
  if (way.as === undefined) return actual;
  const other = way.as === person.name ? person : site.person(way.as);
  return { user: way.as, groups: site.groupsOf(other), source: 'ssh', actual };
}

/** The files that a ref is known to hold. */
export function heldBy(site: GitanoSite, { name, rules }: Repository, ref: string): string[] {
  if (ref === ADMIN_REF) return [PROJECT_CONF, MAIN_RULES, ...(rules?.keys() ?? [])];
  return name === ADMIN_REPOSITORY && ref === MASTER ? [...site.files.keys()] : [];
}

/** Without `held`, the files are left out. */
export function updateOf(
  move: Move,
  ref: string,
  { from, to = {} }: Pick<Way, 'from' | 'to'>,
  held?: string[],
): RefUpdate {
  const before: Files = new Map();
  const write = (files: Files, paths: string[], version: string): void => {
    for (const path of held ? paths : []) files.set(path, { mode: '100644', id: version + path });
  };
  if (move !== 'create')
    write(
      before,
      [...(held ?? []), ...(from?.change ?? (held?.length ? [] : [PLAIN_FILE]))],
      'old',
    );
  const after = new Map(before);
  const [moved = '', movedTo = ''] = to.rename ?? [];
  const entry = before.get(moved);
  for (const path of [...(to.remove ?? []), moved]) after.delete(path);
  if (entry) after.set(movedTo, entry);
  write(after, to.change ?? [], 'new');
  return {
    ref,
    before: move === 'create' ? undefined : tipOf(from ?? {}, '1', before),
    after: move === 'delete' ? undefined : tipOf(to, '2', after),
  };
}

function tipOf({ type, annotated, signed = false }: Shape, digit: string, files: Files): Tip {
  return {
    id: digit.repeat(40),
    type: annotated ? 'tag' : (type ?? 'commit'),
    tagged: annotated ? { id: '3'.repeat(40), type: type ?? 'commit' } : undefined,
    signed,
    files: type === 'blob' ? new Map<string, never>() : files,
  };
}

/** The same question, with the person's name wherever WHO stands. */
export function withName({ person, repository, action }: Question): Question {
  const named = (text?: string): string | undefined => text && fillIn(text, person.name);
  const { ref, target, value } = action;
  return {
    person,
    repository: repositoryFor(repository, person.name),
    action: { ...action, ref: named(ref), target: named(target), value: named(value) },
  };
}

export function repositoryFor(repository: Repository, who: string): Repository {
  if (!isPersonal(repository)) return repository;
  const settings = Object.entries(repository.settings ?? {}).map(([key, value]) => [
    key,
    Array.isArray(value) ? value.map((one) => fillIn(one, who)) : fillIn(value, who),
  ]);
  return {
    ...repository,
    name: fillIn(repository.name, who),
    creator: repository.creator && fillIn(repository.creator, who),
    settings: Object.fromEntries(settings) as Repository['settings'],
  };
}

const personal = new WeakMap<Repository, boolean>();

export function isPersonal(repository: Repository): boolean {
  const { name, creator, settings } = repository;
  if (!personal.has(repository))
    personal.set(repository, JSON.stringify([name, creator, settings]).includes(WHO));
  return personal.get(repository) as boolean;
}
