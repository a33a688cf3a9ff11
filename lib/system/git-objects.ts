// Writes git's loose objects, where a process for each would take most of a scenario's time.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';

export type ObjectType = 'commit' | 'tag' | 'tree' | 'blob';
/** The hash that names a repository's objects. Two repositories must agree on it to exchange any. */
export type ObjectFormat = 'sha1' | 'sha256';
/** By path. */
export type Files = Map<string, { mode: string; id: string }>;

export class ObjectStore {
  constructor(
    private readonly gitDirectory: string,
    private readonly format: ObjectFormat = 'sha1',
  ) {}

  /** Gives the object's id. */
  write(type: ObjectType, contents: Buffer | string): string {
    const body = Buffer.from(contents);
    const object = Buffer.concat([Buffer.from(`${type} ${body.length}\0`), body]);
    const id = createHash(this.format).update(object).digest('hex');
    const folder = join(this.gitDirectory, 'objects', id.slice(0, 2));
    mkdirSync(folder, { recursive: true });
    const path = join(folder, id.slice(2));
    if (!existsSync(path))
      writeFileSync(path, deflateSync(object, { level: 0, memLevel: 1, windowBits: 9 }));
    return id;
  }

  tree(files: Files): string {
    const entries: Files = new Map();
    const folders = new Map<string, Files>();
    for (const [path, file] of files) {
      const [, folder, rest = ''] = /^([^/]+)\/(.+)$/s.exec(path) ?? [];
      if (folder)
        folders.set(folder, (folders.get(folder) ?? (new Map() as Files)).set(rest, file));
      else entries.set(path, file);
    }
    for (const [name, inner] of folders) entries.set(name, { mode: '40000', id: this.tree(inner) });
    const order = (name: string): Buffer => Buffer.from(folders.has(name) ? `${name}/` : name);
    const lines = [...entries]
      .sort(([one], [other]) => Buffer.compare(order(one), order(other)))
      .flatMap(([name, { mode, id }]) => [
        Buffer.from(`${mode} ${name}\0`),
        Buffer.from(id, 'hex'),
      ]);
    return this.write('tree', Buffer.concat(lines));
  }
}

/** A person and the present time, as a commit or a tag gives them. */
export const signatureOf = (person: string): string =>
  `${person} ${Math.floor(Date.now() / 1000)} +0000`;
