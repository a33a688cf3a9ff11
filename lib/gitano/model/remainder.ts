// What two versions of a site differ in, over every request that could ever be made.
import { unique } from '../../model/lists';
import type { Remainder } from '../../model/site';
import { compareRules } from '../analysis/difference';
import type { GitanoSite } from '.';

export function remainderOf(older: GitanoSite, newer: GitanoSite): Remainder {
  const hooks = unique([...older.files.keys(), ...newer.files.keys()]).filter(
    (path) => path.startsWith('global-hooks/') && older.files.get(path) !== newer.files.get(path),
  );
  const { equivalent } = compareRules(older.files, newer.files);
  return { questions: [], uncompared: [...hooks, ...(equivalent ? [] : ['rules/'])] };
}
