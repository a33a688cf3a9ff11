// Makes commits and tags straight in a working copy, as a push may try many.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { ObjectStore, signatureOf, type Files, type ObjectType } from '../../system/git-objects';
import type { Clone } from './clone';

const AUTHOR = 'gitano-acl <gitano-acl@example.invalid>';
/** Gitano's rules can ask whether there is a signature, and not whether it is good. */
const SIGNATURE = '-----BEGIN PGP SIGNATURE-----\n\nnone\n-----END PGP SIGNATURE-----';

const now = (): string => signatureOf(AUTHOR);

export class Objects {
  /** The commit and files that each object made here leads to. */
  private readonly made = new Map<string, { commit: string; files: Files }>();
  private readonly texts = new Map<string, string>();
  private readonly store: ObjectStore;

  constructor(readonly clone: Clone) {
    this.store = new ObjectStore(join(clone.directory, '.git'), clone.format);
  }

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
    const id = this.store.write('blob', text);
    this.texts.set(id, text.trim());
    return id;
  }

  tree(files: Files): string {
    return this.store.tree(files);
  }

  /** No two are alike. */
  commit(files: Files, parent?: string, isSigned = false): string {
    const head = [
      `tree ${this.tree(files)}`,
      ...(parent ? [`parent ${parent}`] : []),
      `author ${now()}\ncommitter ${now()}`,
      ...(isSigned ? [`gpgsig ${SIGNATURE.replaceAll('\n', '\n ')}`] : []),
    ];
    const id = this.store.write('commit', `${head.join('\n')}\n\nA change, ${randomUUID()}\n`);
    this.made.set(id, { commit: id, files });
    return id;
  }

  tag(name: string, target: string, type: ObjectType, isSigned = false): string {
    const text = `object ${target}\ntype ${type}\ntag ${name}\ntagger ${now()}\n\nA tag, ${randomUUID()}\n`;
    const id = this.store.write('tag', isSigned ? `${text}${SIGNATURE}\n` : text);
    const behind = this.made.get(target);
    if (behind) this.made.set(id, behind);
    return id;
  }
}
