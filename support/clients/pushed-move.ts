// Describes what a push did to one ref, in the model's terms.
import type { Action } from '../../lib/model/question';
import type { Files } from '../../lib/system/git-objects';
import { ObjectReader } from '../../lib/system/git-reader';

/** `from` and `to` are ids in `directory`. Undefined is absent. */
export async function pushedMove(
  directory: string,
  ref: string,
  from: string | undefined,
  to: string | undefined,
): Promise<Pick<Action, 'name' | 'ref' | 'way'>> {
  const reader = new ObjectReader(directory);
  // A forced push need not have what it replaces.
  const filesOf = async (id?: string): Promise<Files> =>
    (id ? await reader.files(id).catch(() => undefined) : undefined) ?? (new Map() as Files);
  const [before, after] = await Promise.all([filesOf(from), filesOf(to)]);
  const old = from ? { change: [...before.keys()] } : undefined;
  if (!to) return { name: 'delete', ref, way: { words: '', from: old } };
  const shape = {
    change: [...after].flatMap(([path, { id }]) => (before.get(path)?.id === id ? [] : path)),
    remove: [...before.keys()].filter((path) => !after.has(path)),
    annotated: (await reader.object(to)).type === 'tag',
  };
  const name = !from
    ? 'create'
    : (await reader.isAncestor(from, to))
      ? 'fast-forward'
      : 'force-push';
  return { name, ref, way: { words: '', from: old, to: shape } };
}
