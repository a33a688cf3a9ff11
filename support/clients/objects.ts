// Makes commits and tags straight in a working copy, as a push may try many.

import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ObjectStore,
  signatureOf,
  type Files,
  type ObjectType,
} from '../../lib/system/git-objects';
import { ObjectReader } from '../../lib/system/git-reader';
import type { Clone } from './clone';

const AUTHOR = 'gitano-acl <gitano-acl@example.invalid>';
/** Gitano's rules can ask whether there is a signature, and not whether it is good. */
const SIGNATURE = '-----BEGIN PGP SIGNATURE-----\n\nnone\n-----END PGP SIGNATURE-----';

const now = (): string => signatureOf(AUTHOR);

export class Objects {
  /** Everything is written to each of these. The first is the working copy's. */
  private stores: [ObjectStore, ...ObjectStore[]];
  private readonly reader: ObjectReader;
  private readonly made = new Set<string>();

  constructor(readonly clone: Clone) {
    this.stores = [new ObjectStore(join(clone.directory, '.git'), clone.format)];
    this.reader = new ObjectReader(join(clone.directory, '.git'));
  }

  /** Whether a commit or tag was made here, and so needs no fetch. */
  has(id: string): boolean {
    return this.made.has(id);
  }

  /** The id of what was last fetched. */
  fetched(): string {
    return readFileSync(join(this.clone.directory, '.git/FETCH_HEAD'), 'utf8').split('\t')[0] ?? '';
  }

  /** The text of each file of a commit. */
  texts(id: string): Promise<Map<string, string>> {
    return this.reader.texts(id);
  }

  /** The commit behind a commit or tag that the working copy holds, and its files. */
  async open(id: string): Promise<{ commit: string; files: Files }> {
    return { commit: (await this.reader.peel(id)).id, files: await this.reader.files(id) };
  }

  async typeOf(id: string): Promise<ObjectType> {
    return (await this.reader.object(id)).type;
  }

  /** A file's text, without the blank space at its ends. */
  async text(id: string): Promise<string> {
    return String((await this.reader.object(id)).body).trim();
  }

  /** What `work` makes is also written into a repository on this machine, if one is given. */
  async alsoIn<T>(gitDirectory: string | undefined, work: () => Promise<T>): Promise<T> {
    if (gitDirectory) this.stores.push(new ObjectStore(gitDirectory, this.clone.format));
    return work().finally(() => (this.stores = [this.stores[0]]));
  }

  blob(text: string): string {
    return this.write('blob', text);
  }

  tree(files: Files): string {
    return this.stores.map((store) => store.tree(files))[0] as string;
  }

  /** No two are alike. */
  commit(files: Files, parents: string[] = [], isSigned = false): string {
    const head = [
      `tree ${this.tree(files)}`,
      ...parents.map((parent) => `parent ${parent}`),
      `author ${now()}\ncommitter ${now()}`,
      ...(isSigned ? [`gpgsig ${SIGNATURE.replaceAll('\n', '\n ')}`] : []),
    ];
    const id = this.write('commit', `${head.join('\n')}\n\nA change, ${randomUUID()}\n`);
    this.made.add(id);
    return id;
  }

  tag(name: string, target: string, type: ObjectType, isSigned = false): string {
    const text = `object ${target}\ntype ${type}\ntag ${name}\ntagger ${now()}\n\nA tag, ${randomUUID()}\n`;
    const id = this.write('tag', isSigned ? `${text}${SIGNATURE}\n` : text);
    this.made.add(id);
    return id;
  }

  private write(type: ObjectType, text: string): string {
    return this.stores.map((store) => store.write(type, text))[0] as string;
  }
}
