// Which commit a folder's checkout is from.

import { realpathSync } from 'node:fs';
import type { Files } from '../../lib/model/question';
import { topAbove } from '../../lib/system/checkout/clone';
import { History, type Commit } from '../../lib/system/checkout/history';
import type { Checkout } from '../servers';

export const isSame = (one: Files, other: Files): boolean =>
  one.size === other.size && [...one].every(([path, text]) => other.get(path) === text);

/** Undefined unless the folder is in a clone whose HEAD has a checkout there that can be read. */
export async function headCommit(
  folder: string,
  { kind, files }: Checkout,
): Promise<{ commit: Commit; isEdited: boolean } | undefined> {
  if (!topAbove(realpathSync(folder))) return undefined;
  try {
    const history = await History.of(folder);
    const [commit] = (await history.commits('--max-count=1', 'HEAD')) as [Commit];
    const committed = kind.engine().filesOf(await history.tree(await history.list(commit.id)));
    return committed.has(kind.mainFile)
      ? { commit, isEdited: !isSame(files, committed) }
      : undefined;
  } catch {
    return undefined;
  }
}
