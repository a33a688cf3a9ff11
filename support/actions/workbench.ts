// Builds what is pushed when a step needs no clone.
import type { Shape } from '../../lib/model/question';
import type { Files } from '../../lib/system/git-objects';
import { Clone } from '../clients/clone';
import { Objects } from '../clients/objects';
import type { ObjectFormat } from '../clients/refs';
import { generateKey } from '../ssh/keys';
import type { AclWorld } from '../world';

export function workbench(world: AclWorld, format: ObjectFormat): Promise<Objects> {
  const bench =
    world.memory.workbenches.get(format) ??
    Clone.init(world.folder(), world.session, format).then((clone) => new Objects(clone));
  world.memory.workbenches.set(format, bench);
  return bench;
}

/** Gives the id of a new object. It keeps the files of `start`, and descends from `parent`. */
export async function build(
  objects: Objects,
  ref: string,
  shape: Shape,
  { start, parent }: { start?: string; parent?: string } = {},
): Promise<string> {
  const { change = [], remove = [], rename, type = 'commit', annotated, signed, merge } = shape;
  const files: Files = new Map(start ? (await objects.open(start)).files : []);
  const parents = parent ? [(await objects.open(parent)).commit] : [];
  if (merge) {
    if (!parent) parents.push(objects.commit(files));
    parents.push(objects.commit(files, parents));
  }
  for (const path of change) {
    const file = await changed(objects, path, files.get(path));
    for (const other of files.keys()) if (collide(path, other)) files.delete(other);
    files.set(path, file);
  }
  for (const path of remove) files.delete(path);
  const moved = rename && files.get(rename[0]);
  if (moved) files.set(rename[1], moved).delete(rename[0]);
  const id = {
    commit: () => objects.commit(files, parents, signed && !annotated),
    tree: () => objects.tree(files),
    blob: () => objects.blob(`${objects.commit(files)}\n`),
  }[type]();
  return annotated ? objects.tag(ref.replace(/^refs\/\w+\//, ''), id, type, signed) : id;
}

/** No path or ref can be the folder of another. */
export const collide = (one: string, other: string): boolean =>
  one.startsWith(`${other}/`) || other.startsWith(`${one}/`);

/** Only blank lines come and go, so that a file of rules or settings stays valid. A key becomes a new one. */
async function changed(
  objects: Objects,
  path: string,
  file?: { mode: string; id: string },
): Promise<{ mode: string; id: string }> {
  const isKey = /\.(pub|key)$/.test(path);
  const text = isKey ? generateKey('ed25519').public : file ? await objects.text(file.id) : '';
  const id = objects.blob(`${text}\n`);
  return { mode: file?.mode ?? '100644', id: id === file?.id ? objects.blob(`${text}\n\n`) : id };
}
