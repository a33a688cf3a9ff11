// The edits by which a push has the effect of a command, or changes a given file.
import { literal, matches as accepts } from '../../model/pattern';
import type { Way } from '../../model/question';
import type { Match } from '../lace/syntax';
import { keyPath } from '../sandbox/accounts';
import { kindsOf, VARIABLES } from '../variables';
import { PROJECT_CONF } from '../vocabulary';
import type { Edit } from './file-ways';
import type { Inquiry } from './inquiry';
import { commandOf } from './verbs';

const add = (path: string): Edit[] => [{ how: 'add', path }];
const edit = (path: string): Edit[] => [{ how: 'edit', path }];
const remove = (path: string): Edit[] => [{ how: 'remove', path }];
const rename = (path: string, to: string): Edit[] => [{ how: 'rename', path, to }];

/** Any one of the lists is enough. The usual one comes first. */
export function neededEdits(inquiry: Inquiry, way: Way, matches: Match[]): Edit[][] {
  const { site, question } = inquiry;
  const { name, value, target = way.target ?? question.person.name } = question.action;
  /** The usual path, and one of each kind that fits the pattern. */
  const pathsLike = (pattern: string, usual: string): string[] => {
    const kinds =
      matches.length > 0 ? kindsOf(VARIABLES.path, matches, inquiry.facts(way), [pattern]) : [];
    return [usual, ...kinds.map(({ example }) => example).filter((path) => accepts(pattern, path))];
  };
  const besides = (path: string): string[] =>
    pathsLike('', 'moved.txt').filter((one) => one !== path);
  const takingAway = (path: string, stays = '[]'): Edit[][] => [
    remove(path),
    ...besides(path)
      .filter((to) => !accepts(stays, to))
      .map((to) => rename(path, to)),
  ];

  if (name === 'change-file') {
    if (way.through?.move === 'create') return [add(target)];
    return [
      add(target),
      edit(target),
      ...takingAway(target),
      ...besides(target).map((from) => rename(from, target)),
    ];
  }
  const { subject, file } = commandOf(name);
  if (subject === 'setting')
    return [edit(PROJECT_CONF), ...(value === undefined ? takingAway(PROJECT_CONF) : [])];

  // Users and groups may lie in folders at any depth.
  const [folder, tail, anyTail] =
    subject === 'group'
      ? (['groups', '.conf', '\\.conf'] as const)
      : name === 'add-key'
        ? (['users', '/extra.key', '/[^/]+\\.key'] as const)
        : (['users', '/user.conf', '/user\\.conf'] as const);
  const anywhere = (owner: string): string => `^${folder}/(.+/)?${owner}${anyTail}$`;
  const own = anywhere(literal(target));
  const known = site.accounts[folder].get(target)?.path;
  const usual = `${folder}/${target}${tail}`;
  const path = known ?? usual;
  const homes = pathsLike(own, usual);
  if (name === 'remove-key')
    return site.tagsOf(site.person(target)).flatMap((tag) => takingAway(keyPath({ path }, tag)));
  if (file === 'add') return homes.map(add);
  if (file === 'remove') return takingAway(path, own);
  if (file === 'rename') {
    const others = pathsLike(anywhere('[^/]+'), `${folder}/${target}2${tail}`).filter(
      (to) => !accepts(own, to),
    );
    return others.flatMap((to) => [rename(path, to), [...remove(path), ...add(to)]]);
  }
  // A file can also be written afresh: in another folder, or where there was none.
  const afresh = homes
    .filter((home) => home !== known)
    .map((home) => [...add(home), ...(known ? remove(known) : [])]);
  return [edit(path), ...afresh];
}
