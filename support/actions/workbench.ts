// Builds what is pushed when a step needs no clone.

import { randomUUID } from 'node:crypto';
import type { Tip } from '../../lib/model/action';
import { cached } from '../../lib/model/lists';
import type { Files } from '../../lib/system/git-objects';
import { Clone } from '../clients/clone';
import { Objects } from '../clients/objects';
import type { ObjectFormat } from '../clients/refs';
import { generateKey } from '../ssh/keys';
import type { AclWorld } from '../world';

export const workbench = (world: AclWorld, format: ObjectFormat): Objects =>
  cached(
    world.memory.workbenches,
    format,
    () => new Objects(Clone.init(world.folder(), world.session, format)),
  );

/** What a new object holds, and how it differs from the one that it starts from. */
export interface Shape {
  tip?: Partial<Tip>;
  /** Each is added, or edited if it is there. */
  changed?: string[];
  removed?: string[];
  /** These get the text of the first of `originals` that is there, or else one new text. git takes that for a rename. */
  copies?: string[];
  originals?: string[];
  texts?: Record<string, string>;
  isMerge?: boolean;
}

/** Gives the id of a new object. It keeps the files of `start`, and descends from `parent`. */
export async function build(
  objects: Objects,
  ref: string,
  { tip = {}, changed = [], removed = [], copies = [], originals = [], texts = {}, isMerge }: Shape,
  { start, parent }: { start?: string; parent?: string } = {},
): Promise<string> {
  const { type = 'commit', isAnnotated, isSigned } = tip;
  const files: Files = new Map(start ? (await objects.open(start)).files : []);
  const parents = parent ? [(await objects.open(parent)).commit] : [];
  if (isMerge) {
    if (!parent) parents.push(objects.commit(files));
    parents.push(objects.commit(files, parents));
  }
  const original =
    originals.flatMap((path) => files.get(path)?.id ?? [])[0] ?? objects.blob(blankText());
  for (const path of removed) files.delete(path);
  for (const path of [...changed, ...copies]) {
    const old = files.get(path);
    const id = copies.includes(path)
      ? original
      : objects.blob(texts[path] ?? (await nextText(objects, path, old?.id)));
    for (const other of files.keys()) if (collide(path, other)) files.delete(other);
    files.set(path, { mode: old?.mode ?? '100644', id });
  }
  const id = {
    commit: () => objects.commit(files, parents, isSigned && !isAnnotated),
    tree: () => objects.tree(files),
    blob: () => objects.blob(`${objects.commit(files)}\n`),
  }[type]();
  return isAnnotated ? objects.tag(ref.replace(/^refs\/\w+\//, ''), id, type, isSigned) : id;
}

/** Random blank space. If two files had the same text, git would see a rename. */
const blankText = (): string => `${randomUUID().replace(/[0-7]/g, ' ').replace(/\S/g, '\t')}\n`;

/** No path or ref can be the folder of another. */
export const collide = (one: string, other: string): boolean =>
  one.startsWith(`${other}/`) || other.startsWith(`${one}/`);

/**
 * A file's text after a change. Only blank space differs, so that a file of rules or settings stays
 * valid. A key becomes a new one.
 */
async function nextText(objects: Objects, path: string, old?: string): Promise<string> {
  if (/\.(pub|key)$/.test(path)) return `${generateKey('ed25519').public}\n`;
  if (!old) return blankText();
  const text = `${await objects.text(old)}\n`;
  return objects.blob(text) === old ? `${text}\n` : text;
}
