// Words for the cells of a matrix: their actions, their places, their ways and their rules.

import { argumentsOf, isMove, type ActionName, type Contents, type Tip } from './action';
import type { Case } from './claim';
import type { Column } from './columns';
import { kindWords } from './kind-words';
import { groupBy, inWords, unique } from './lists';
import type { NewKind, Place, Supposed } from './places';
import type { Question, Repository, Step, Verdict } from './question';
import { NO_ONE, WHO_WORD } from './sets';

/** What some columns of one row are done to, such as `branches under release/`. */
export const objectWords = (columns: Column[]): string =>
  kindWords(unique(columns.flatMap(({ kind }) => kind ?? [])));

const VERBS: Partial<Record<ActionName, string>> = {
  'start-push': 'start a push',
  merge: 'push merges',
  'fast-forward': 'fast-forward',
  'force-push': 'force-push',
};

const DOORS = { ssh: '', git: 'over git://', http: 'over HTTP', cgit: 'on cgit' };

const verbWords = (name: ActionName): string => VERBS[name] ?? name.replaceAll('-', ' ');

/** Such as `read; create and delete all tags; add user to group (staff)`. */
export function actionWords(columns: Column[]): string {
  const nameOf = ({ verb }: Column): ActionName => verb.action.name;
  // Beside a move, it goes without saying that a push can be started.
  const hasMove = columns.map(nameOf).some(isMove);
  const verbs = groupBy(
    columns.filter((one) => !hasMove || nameOf(one) !== 'start-push'),
    nameOf,
  ).map((same) => {
    const name = nameOf(same[0]);
    const isAll = !isMove(name) && same.length === same[0].kind?.split.kinds.length;
    return { name, objects: isAll ? '' : objectWords(same), door: same[0].verb.door ?? 'ssh' };
  });
  // Verbs that have the same objects share them.
  return groupBy(verbs, ({ name, objects }) => [name === 'read', isMove(name), objects].join())
    .map((same) => {
      const [names, { objects, door }] = [same.map(({ name }) => name), same[0]];
      const words = isMove(same[0].name)
        ? `${inWords(names)} ${objects}`
        : names.map(verbWords).join(', ') + (objects && ` (${objects})`);
      return `${words} ${DOORS[door]}`.trim();
    })
    .join('; ');
}

/** The names that a kind of new repository stands for. */
export function newNameWords({ names, namedAfter }: NewKind): string {
  const words = kindWords([names]);
  return namedAfter === 'creator' ? words.replaceAll(WHO_WORD, '<creator>') : words;
}

/** What sets it apart from others of the same name, such as `made by <who>`. It may be empty. */
export function givenWords({ madeBy, role, setting }: NewKind): string {
  const maker = {
    who: `made by ${WHO_WORD}`,
    another: 'made by someone else',
    anyone: '',
    nobody: 'if the server has one that the checkout does not name',
  }[madeBy];
  return [
    maker,
    role && `with ${WHO_WORD} in ${role}`,
    setting?.group && `with ${WHO_WORD} in the group that ${setting.key} names`,
    setting && !setting.group && `${setting.key} is ${setting.value.join(WHO_WORD)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function placeWords({ repository, kind }: Place): string {
  if (!kind) return repository.name;
  const names = newNameWords(kind).replaceAll('repositories like ', '');
  return `${names} (${['to come', givenWords(kind)].filter(Boolean).join(': ')})`;
}

/** What one example that the search found takes for granted. It may be empty. */
export function supposedWords(
  { isNew, creator }: Repository,
  { roles = {}, settings = {}, supposedRules, rules }: Supposed,
): string {
  const { allows = [], denies = [] } = supposedRules ?? {};
  return [
    isNew && ['to come', creator && `made by ${creator}`].filter(Boolean).join(': '),
    ...groupBy(Object.entries(roles), ([, holders]) => holders.join()).map(
      (same) => `with ${inWords(same[0][1]) || NO_ONE} in ${inWords(same.map(([role]) => role))}`,
    ),
    ...Object.entries(settings).map(([key, values]) => `${key} is ${inWords(values) || 'not set'}`),
    allows.length > 0 && `its own rules allow ${inWords(allows)}`,
    denies.length > 0 && `its own rules deny ${inWords(denies)}`,
    rules && `its own rules say "${[...rules.values()].join(' ').trim().replaceAll('\n', '; ')}"`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** How a case goes about its action. It is empty for the plainest way. */
export function wayWords({ question, steps }: Pick<Case, 'question' | 'steps'>): string {
  const known: unknown[] = [question.person.name, ...Object.values(question.action)];
  const words = steps.map((step) => {
    const { login, request, person, repository } = step;
    const isOther = steps.length > 1 || request.name !== question.action.name;
    const names = argumentsOf(request.name)
      .map(([key]) => Reflect.get(request, key) as string)
      .filter((name) => !known.includes(name))
      .map((name) => name.replace(/[0-9a-f]{40,}$/, '<commit>'));
    return [
      isOther && !isPlainPush(question, steps) && [verbWords(request.name), ...names].join(' '),
      repository.name !== question.repository.name && `in ${repository.name}`,
      'contents' in request && contentsWords(request.contents),
      person.name !== question.person.name && `with the key that logs in as ${person.name}`,
      login.as && `as user ${login.as.name}`,
      login.keyTag && `with a key tagged ${login.keyTag}`,
      login.past && `by ${login.past}`,
      !question.door && login.door !== 'git' && DOORS[login.door],
    ]
      .filter(Boolean)
      .join(' ');
  });
  const text = words.filter(Boolean).join(', then ');
  return steps.length > 1 ? `in ${steps.length} steps: ${text}` : text;
}

/** A merge or a change to a file is a push, which needs no saying. */
const isPlainPush = ({ action }: Question, steps: Step[]): boolean =>
  steps.length === 1 &&
  (action.name === 'merge'
    ? steps[0]?.request.name !== 'force-push'
    : ['change-file', 'edit-file', 'push'].includes(action.name));

function contentsWords({ before, after }: Contents): string {
  const tipWords = ({ type = 'commit', isAnnotated, isSigned }: Partial<Tip> = {}): string => {
    const object = isAnnotated ? `annotated tag${type === 'commit' ? '' : ` of a ${type}`}` : type;
    const words = `${isSigned ? 'signed ' : ''}${object}`;
    return words === 'commit' ? '' : `${words.startsWith('a') ? 'an' : 'a'} ${words}`;
  };
  const [from, to] = [tipWords(before), tipWords(after)];
  return [to && `as ${to}`, from && `where it held ${from}`].filter(Boolean).join(', ');
}

export function ruleWords({ decidedBy, reason, way, doubt }: Verdict & { way?: string }): string {
  const rule = decidedBy === 'fallthru' ? 'no rule (fallthru)' : decidedBy;
  const rest = [way, doubt && `unless ${doubt} says otherwise`].filter(Boolean).join(', ');
  return rule + (reason ? ` "${reason}"` : '') + (rest && `, ${rest}`);
}
