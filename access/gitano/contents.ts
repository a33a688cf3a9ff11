// The actions on a repository's contents.
import type { Facts } from '../../lace';
import { tryMatch } from '../../lace/analysis/situation';
import { ADMIN_REF, isTreeKey, MAIN_RULES } from '../../lace/gitano';
import { isUsablePath } from '../../lace/samples';
import type { Match } from '../../lace/syntax';
import { unique } from '../lists';
import { fillIn, type Action } from '../model';
import { movesOn } from '../refs';
import { SOMEBODY } from '../samples';
import type { Check, GitanoAction } from './requests';
import { keysOf, merged, valuesOf, type Values } from './values';

export const ORDINARY_FILE = 'file.txt';
export const OPERATIONS: Record<string, string> = {
  create: 'createref',
  'fast-forward': 'updaterefff',
  'force-push': 'updaterefnonff',
  delete: 'deleteref',
};

export const asking = (operation: string, more: Facts = {}): Check => ({
  facts: { operation, ...more },
});

export const READ: GitanoAction = { name: 'read', ways: [asking('read')] };
export const START_PUSH: GitanoAction = { name: 'start-push', ways: [asking('write')] };

/** Each move on one ref of each kind that these matches tell apart. */
export function pushActions(matches: Match[], facts: Facts): GitanoAction[] {
  const onRefs = matches.filter((match) => keysOf(match).includes('ref'));
  const signature = (ref: string): string =>
    onRefs
      .map((match) => tryMatch(match, { ...facts, user: SOMEBODY, ref: fillIn(ref, SOMEBODY) }))
      .join() + String(ref === ADMIN_REF);
  const { named } = valuesOf(matches, 'ref', 'fix', facts);
  const paths = pathsIn(matches).named;
  return movesOn([ADMIN_REF, ...named], signature).map((move) => pushAction(move, paths));
}

/** A move is allowed if some way of making it is: with any of these files, and with any kind of tag. */
export function pushAction(move: Action, paths: string[]): GitanoAction {
  const types = move.ref?.startsWith('refs/tags/') ? ['commit', 'tag'] : ['commit'];
  const files = move.name === 'delete' ? [ORDINARY_FILE] : [ORDINARY_FILE, ...paths];
  const ways = types.flatMap((type) => files.map((path) => pushing(move, path, type)));
  return { ...move, gates: START_PUSH.ways, ways };
}

/** A push that adds one file. */
export function pushing({ name, ref }: Action, path: string, type = 'commit'): Check {
  const kept = ref === ADMIN_REF ? ['project.conf', MAIN_RULES] : [];
  const added = name === 'delete' ? [] : [path];
  const side = (which: string, exists: boolean, kind: string): Facts => ({
    [`${which}sha`]: (exists ? (which === 'old' ? 'a' : 'b') : '0').repeat(40),
    [`${which}type`]: exists ? kind : 'empty',
    ...(exists && { [`${which}signed`]: 'no' }),
    ...(exists && kind === 'tag' && { [`${which}taggedtype`]: 'commit' }),
  });
  return asking(OPERATIONS[name] as string, {
    ref,
    ...side('old', name !== 'create', name === 'delete' ? type : 'commit'),
    ...side('new', name !== 'delete', type),
    start_tree: name === 'create' ? [] : withFolders(kept),
    target_tree: name === 'delete' ? [] : withFolders([...kept, path]),
    'treediff/targets': name === 'delete' ? [...kept, path] : added,
    'treediff/added': added,
    'treediff/deleted': name === 'delete' ? [...kept, path] : [],
  });
}

const withFolders = (paths: string[]): string[] =>
  paths.flatMap((path) => path.split('/').map((_, at, parts) => parts.slice(0, at + 1).join('/')));

/** The files that the rules speak of. */
export function pathsIn(matches: Match[]): Values {
  const found = unique(matches.map(({ key }) => key).filter(isTreeKey)).map((key) =>
    valuesOf(matches, key, 'file'),
  );
  return merged(found, isUsablePath);
}
