// A checkout's rules, without its users and without who is in each group.

import type { Files } from '../model/question';
import type { Site } from '../model/site';
import { Accounts } from './sandbox/accounts';
import { formatClod, withList } from './sandbox/clod';

/** Only the groups that hold others, or that others hold, are kept. */
export function withoutMembers({ files }: Site): Files {
  const groups = [...new Accounts(files).groups.values()];
  const inner = new Set(groups.flatMap(({ subgroups }) => subgroups));
  const nested = groups.filter(({ name, subgroups }) => subgroups.length > 0 || inner.has(name));
  return new Map([
    ...[...files].filter(([path]) => !/^(users|groups)\//.test(path)),
    ...nested.map(({ path, subgroups }): [string, string] => [
      path,
      formatClod(withList(new Map(), 'subgroups', subgroups)),
    ]),
  ]);
}
