// Builds what is pushed when a step needs no clone.
import type { Files } from '../../lib/system/git-objects';
import { Clone } from '../clients/clone';
import { Objects } from '../clients/objects';
import type { ObjectFormat } from '../clients/refs';
import type { Shape } from '../site-rules/ways';
import type { AclWorld } from '../world';

export function workbench(world: AclWorld, format: ObjectFormat): Promise<Objects> {
  const bench =
    world.memory.workbenches.get(format) ??
    Clone.init(world.folder(), world.session, format).then((clone) => new Objects(clone));
  world.memory.workbenches.set(format, bench);
  return bench;
}

/** Gives the id of a new object. It keeps the files of `base`, and descends from it if `isChild`. */
export async function build(
  objects: Objects,
  ref: string,
  shape: Shape,
  base?: string,
  isChild = false,
): Promise<string> {
  const { change = [], remove = [], rename, type = 'commit', annotated, signed } = shape;
  const start = base ? await objects.open(base) : undefined;
  const files: Files = new Map(start?.files);
  for (const path of change) files.set(path, await changed(objects, files.get(path)));
  for (const path of remove) files.delete(path);
  const moved = rename && files.get(rename[0]);
  if (moved) files.set(rename[1], moved).delete(rename[0]);
  const id = {
    commit: () => objects.commit(files, isChild ? start?.commit : undefined, signed && !annotated),
    tree: () => objects.tree(files),
    blob: () => objects.blob(`${objects.commit(files)}\n`),
  }[type]();
  return annotated ? objects.tag(ref.replace(/^refs\/\w+\//, ''), id, type, signed) : id;
}

/** Only blank lines come and go, so that a file of rules or settings stays valid. */
async function changed(
  objects: Objects,
  file?: { mode: string; id: string },
): Promise<{ mode: string; id: string }> {
  const text = file ? await objects.text(file.id) : '';
  const id = objects.blob(`${text}\n`);
  return { mode: file?.mode ?? '100644', id: id === file?.id ? objects.blob(`${text}\n\n`) : id };
}
