// Describes what a push did to one ref, in the model's terms.

import type { Request } from '../../lib/model/action';
import type { Files } from '../../lib/system/git-objects';
import { ObjectReader } from '../../lib/system/git-reader';

/** `from` and `to` are ids in `directory`. Undefined is absent. */
export async function pushedMove(
  directory: string,
  ref: string,
  from: string | undefined,
  to: string | undefined,
): Promise<Request> {
  const reader = new ObjectReader(directory);
  // A forced push need not have what it replaces.
  const filesOf = async (id?: string): Promise<Files> =>
    (id ? await reader.files(id).catch(() => undefined) : undefined) ?? (new Map() as Files);
  const [before, after] = await Promise.all([filesOf(from), filesOf(to)]);
  const inBoth = [...before.keys()].filter((path) => after.has(path));
  const isSame = (path: string): boolean => before.get(path)?.id === after.get(path)?.id;
  if (!to) return { name: 'delete', ref, contents: { kept: [...before.keys()] } };
  const contents = {
    after: { isAnnotated: (await reader.object(to)).type === 'tag' },
    added: [...after.keys()].filter((path) => !before.has(path)),
    edited: inBoth.filter((path) => !isSame(path)),
    removed: [...before.keys()].filter((path) => !after.has(path)),
    kept: inBoth.filter(isSame),
  };
  if (!from) return { name: 'create', ref, contents };
  return {
    name: (await reader.isAncestor(from, to)) ? 'fast-forward' : 'force-push',
    ref,
    contents,
  };
}
