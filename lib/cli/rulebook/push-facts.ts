import type { Facts } from '../../gitano/lace';

/** A push of plain, unsigned commits. */
export function pushFacts(operation: string): Facts {
  const side = (name: string, isAbsent: boolean, digit: string): Facts => ({
    [`${name}sha`]: (isAbsent ? '0' : digit).repeat(40),
    [`${name}type`]: isAbsent ? 'empty' : 'commit',
    ...(!isAbsent && { [`${name}signed`]: 'no' }),
  });
  return {
    ...side('old', operation === 'createref', '1'),
    ...side('new', operation === 'deleteref', '2'),
  };
}

/** A push that adds these files or, when it deletes the ref, removes them. */
export function pathFacts(operation: string, files: string[]): Facts {
  const folders = files.flatMap((file) =>
    [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index)),
  );
  const [tree, change, kind] =
    operation === 'deleteref'
      ? ['start_tree', 'deleted', 'oldkind']
      : ['target_tree', 'added', 'kind'];
  const lists = ['added', 'deleted', 'modified', 'renamed', 'renamedto'];
  return {
    start_tree: [],
    target_tree: [],
    ...Object.fromEntries(lists.map((list) => [`treediff/${list}`, []])),
    [tree]: [...new Set([...folders, ...files])],
    'treediff/targets': files,
    [`treediff/${change}`]: files,
    ...Object.fromEntries(files.map((file) => [`treediff/${kind}/${file}`, 'blob'])),
  };
}
