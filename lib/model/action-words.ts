// Words for actions, for the kinds that they are done to, and for rules.
import { kindWords } from './kind-words';
import type { Kind, Split } from './kinds';
import { cached, groupBy, inWords, unique } from './lists';
import { isMove, WHO, type Action, type Repository, type Verdict } from './question';
import type { Row } from './survey';

/** The name that a row's patterns were filled in with, if any of them takes one. */
export const whoOf = ({ person, actions }: Pick<Row, 'person' | 'actions'>): string | undefined =>
  actions.some(({ ref, target }) => (ref ?? target)?.includes(WHO)) ? person.name : undefined;

const known = new WeakMap<Split, Map<string, string>>();

/** What some actions of one row are done to, such as `branches under release/`. */
export function objectWords(actions: Action[], who?: string): string {
  const kinds = unique(actions.flatMap(({ kind }) => kind ?? []));
  if (kinds.length === 0)
    return inWords(unique(actions.flatMap(({ ref, target }) => ref ?? target ?? [])));
  const { split } = kinds[0] as Kind;
  if (!known.has(split)) known.set(split, new Map());
  const key = JSON.stringify([kinds.map(({ example }) => example), who]);
  return cached(known.get(split) as Map<string, string>, key, () => kindWords(kinds, who));
}

const VERBS: Record<string, string> = { 'start-push': 'start a push', merge: 'push merges' };

/** Such as `read; create and delete all tags; add user to group (staff)`. */
export function actionWords(actions: Action[], who?: string): string {
  // Beside a move, it goes without saying that a push can be started.
  const hasMove = actions.some(({ name }) => isMove(name));
  const verbs = groupBy(
    actions.filter(({ name }) => !hasMove || name !== 'start-push'),
    ({ name, ref, target }) => name + String(!(ref ?? target)),
  ).map((same) => {
    const [{ name, kind, value, way }] = same;
    const isAll = !isMove(name) && same.length === kind?.split.kinds.length;
    const objects = [isAll ? '' : objectWords(same, who), value && `to ${value}`, way?.words];
    return { name, objects: objects.filter(Boolean).join(' ') };
  });
  // Verbs that have the same objects share them.
  return groupBy(verbs, ({ name, objects }) => [name === 'read', isMove(name), objects].join())
    .map((same) => {
      const [names, { objects }] = [same.map(({ name }) => name), same[0]];
      if (isMove(same[0].name)) return `${inWords(names)} ${objects}`;
      const words = names.map((name) => VERBS[name] ?? name.replaceAll('-', ' '));
      return words.join(', ') + (objects && ` (${objects})`);
    })
    .join('; ');
}

export const repositoryWords = ({ name, toCome, given }: Repository): string =>
  toCome ? `${toCome} (to come${given ? `: ${given}` : ''})` : name;

export function ruleWords({ decidedBy, reason, way, doubt }: Verdict): string {
  const rule = decidedBy === 'fallthru' ? 'no rule (fallthru)' : decidedBy;
  const rest = [way?.words, doubt && `unless ${doubt} says otherwise`].filter(Boolean).join(', ');
  return rule + (reason ? ` "${reason}"` : '') + (rest && `, ${rest}`);
}
