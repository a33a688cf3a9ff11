// Writes git objects straight into a working copy, as a push may try many and each would take processes.
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import type { Clone } from './clone';

export type ObjectType = 'commit' | 'tag' | 'tree' | 'blob';
/** By path. */
export type Files = Map<string, { mode: string; id: string }>;

const AUTHOR = 'gitano-acl <gitano-acl@example.invalid>';
/** Gitano's rules can ask whether there is a signature, and not whether it is good. */
const SIGNATURE = '-----BEGIN PGP SIGNATURE-----\n\nnone\n-----END PGP SIGNATURE-----';

const now = (): string => `${AUTHOR} ${Math.floor(Date.now() / 1000)} +0000`;

export class Objects {
  /** The commit and files that each object made here leads to. */
  private readonly made = new Map<string, { commit: string; files: Files }>();
  private readonly texts = new Map<string, string>();

  constructor(readonly clone: Clone) {}

  has(id: string): boolean {
    return this.made.has(id);
  }

  /** The commit behind a commit or tag that the working copy holds, and its files. */
  async open(id: string): Promise<{ commit: string; files: Files }> {
    const known = this.made.get(id);
    if (known) return known;
    const [commit, listing] = await Promise.all([
      this.clone.git('rev-parse', `${id}^{commit}`),
      this.clone.git('ls-tree', '-r', '-z', id),
    ]);
    const entries = [...listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]+)/g)];
    return {
      commit,
      files: new Map(entries.map(([, mode = '', id = '', path = '']) => [path, { mode, id }])),
    };
  }

  /** A file's text, without the blank space at its ends. */
  async text(id: string): Promise<string> {
    return this.texts.get(id) ?? this.clone.git('cat-file', 'blob', id);
  }

  blob(text: string): string {
    const id = this.write('blob', Buffer.from(text));
    this.texts.set(id, text.trim());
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

  /** No two are alike. */
  commit(files: Files, parent?: string, isSigned = false): string {
    const head = [
      `tree ${this.tree(files)}`,
      ...(parent ? [`parent ${parent}`] : []),
      `author ${now()}\ncommitter ${now()}`,
      ...(isSigned ? [`gpgsig ${SIGNATURE.replaceAll('\n', '\n ')}`] : []),
    ];
    const id = this.write(
      'commit',
      Buffer.from(`${head.join('\n')}\n\nA change, ${randomUUID()}\n`),
    );
    this.made.set(id, { commit: id, files });
    return id;
  }

  tag(name: string, target: string, type: ObjectType, isSigned = false): string {
    const text = `object ${target}\ntype ${type}\ntag ${name}\ntagger ${now()}\n\nA tag, ${randomUUID()}\n`;
    const id = this.write('tag', Buffer.from(isSigned ? `${text}${SIGNATURE}\n` : text));
    const behind = this.made.get(target);
    if (behind) this.made.set(id, behind);
    return id;
  }

  private write(type: ObjectType, body: Buffer): string {
    const object = Buffer.concat([Buffer.from(`${type} ${body.length}\0`), body]);
    const id = createHash(this.clone.format).update(object).digest('hex');
    const folder = join(this.clone.directory, '.git/objects', id.slice(0, 2));
    mkdirSync(folder, { recursive: true });
    const path = join(folder, id.slice(2));
    if (!existsSync(path)) writeFileSync(path, deflateSync(object));
    return id;
  }
}
