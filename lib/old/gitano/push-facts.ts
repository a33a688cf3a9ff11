// What Gitano would tell its rules of one ref of a push, worked out with no git.
import type { Facts } from '../../gitano/lace';
import { ADMIN_REF, MAIN_RULES } from '../../gitano/vocabulary';
import { PLAIN_WAY, type Shape, type Way } from './ways';
import { unique } from '../../model/lists';
import type { Move } from '../model';

export const OPERATIONS: Record<Move, string> = {
  create: 'createref',
  'fast-forward': 'updaterefff',
  'force-push': 'updaterefnonff',
  delete: 'deleteref',
};

export function pushFacts(move: Move, ref: string, { from, to }: Pick<Way, 'from' | 'to'>): Facts {
  const { change = [], remove = [], rename = [] } = to;
  const usual = ref === ADMIN_REF ? ['project.conf', MAIN_RULES] : (PLAIN_WAY.to.change ?? []);
  const before = move === 'create' ? [] : unique([...usual, ...(from?.change ?? [])]);
  const [renamed, renamedTo] = [rename.slice(0, 1), rename.slice(1)];
  const deleted = move === 'delete' ? before : remove;
  const changed = move === 'delete' ? [] : change;
  const after = unique([...before, ...changed, ...renamedTo]).filter(
    (path) => ![...deleted, ...renamed].includes(path),
  );
  const targets = [...changed, ...deleted, ...rename];
  const kinds = (key: string, files: string[]): Facts =>
    Object.fromEntries(
      targets
        .filter((path) => files.includes(path))
        .map((path) => [`treediff/${key}/${path}`, 'blob']),
    );
  return {
    operation: OPERATIONS[move],
    ref,
    ...objectFacts('old', move === 'create' ? undefined : (from ?? {})),
    ...objectFacts('new', move === 'delete' ? undefined : to),
    start_tree: withFolders(before),
    target_tree: withFolders(after),
    'treediff/targets': targets,
    'treediff/added': changed.filter((path) => !before.includes(path)),
    'treediff/modified': changed.filter((path) => before.includes(path)),
    'treediff/deleted': deleted,
    'treediff/renamed': renamed,
    'treediff/renamedto': renamedTo,
    ...kinds('oldkind', before),
    ...kinds('kind', after),
  };
}

function objectFacts(side: 'old' | 'new', shape?: Shape): Facts {
  if (!shape) return { [`${side}sha`]: '0'.repeat(40), [`${side}type`]: 'empty' };
  const { type = 'commit', annotated, signed } = shape;
  return {
    [`${side}sha`]: (side === 'old' ? 'a' : 'b').repeat(40),
    [`${side}type`]: annotated ? 'tag' : type,
    [`${side}signed`]: signed ? 'yes' : 'no',
    ...(annotated && { [`${side}taggedtype`]: type, [`${side}taggedsha`]: 'c'.repeat(40) }),
  };
}

const withFolders = (paths: string[]): string[] =>
  paths.flatMap((path) => path.split('/').map((_, at, parts) => parts.slice(0, at + 1).join('/')));
