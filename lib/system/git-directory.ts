// The layout of a git directory whose refs are files, as gitrepository-layout(5) gives it.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { ObjectFormat } from './git-objects';

/** All that `git init` would make, without the process. */
export function makeGitDirectory(path: string, isBare: boolean, format: ObjectFormat): void {
  for (const folder of ['objects', 'refs']) mkdirSync(join(path, folder), { recursive: true });
  writeFileSync(join(path, 'HEAD'), 'ref: refs/heads/master\n');
  const version = `\trepositoryformatversion = 1\n[extensions]\n\tobjectformat = ${format}\n`;
  writeFileSync(
    join(path, 'config'),
    `[core]\n\tbare = ${isBare}\n${format === 'sha1' ? '' : version}`,
  );
}

/** Object ids by full ref name, in git's order. */
export function refsIn(path: string): Map<string, string> {
  const text = (name: string): string =>
    existsSync(join(path, name)) ? readFileSync(join(path, name), 'utf8') : '';
  const loose = (folder: string): [string, string][] =>
    readdirSync(join(path, folder), { withFileTypes: true }).flatMap((entry) => {
      const name = `${folder}/${entry.name}`;
      if (entry.isDirectory()) return loose(name);
      return name.endsWith('.lock') ? [] : [[name, text(name).trim()]];
    });
  const packed = [...text('packed-refs').matchAll(/^(\w+) (refs\/.*)$/gm)];
  const all = new Map([
    ...packed.map(([, id = '', ref = '']) => [ref, id] as const),
    ...loose('refs'),
  ]);
  return new Map(
    [...all]
      .map(
        ([ref, id]) => [ref, id.startsWith('ref: ') ? (all.get(id.slice(5)) ?? '') : id] as const,
      )
      .filter(([, id]) => /^[0-9a-f]+$/.test(id))
      .sort(([one], [other]) => Buffer.compare(Buffer.from(one), Buffer.from(other))),
  );
}

/** Takes git's own lock. Throws if another writer holds that, or has moved the ref away from `from`. */
export function moveRef(path: string, ref: string, from: string | undefined, to: string): void {
  const lock = join(path, `${ref}.lock`);
  mkdirSync(dirname(lock), { recursive: true });
  writeFileSync(lock, `${to}\n`, { flag: 'wx' });
  if (refsIn(path).get(ref) === from) return renameSync(lock, join(path, ref));
  rmSync(lock);
  throw new Error(`${ref} was moved by someone else.`);
}

/** Sets a ref or, with no id, deletes it. Nothing else may be writing to the repository. */
export function setRef(path: string, ref: string, id?: string): void {
  const [loose, packed] = [join(path, ref), join(path, 'packed-refs')];
  // git leaves an empty folder where refs have been.
  rmSync(loose, { recursive: true, force: true });
  if (id) {
    mkdirSync(dirname(loose), { recursive: true });
    writeFileSync(loose, `${id}\n`);
  } else if (existsSync(packed)) {
    const entries = readFileSync(packed, 'utf8').match(/.+\n(\^.+\n)?/g) ?? [];
    writeFileSync(packed, entries.filter((entry) => !entry.includes(` ${ref}\n`)).join(''));
  }
}

export const formatOf = (path: string): ObjectFormat =>
  /objectformat = sha256/.test(readFileSync(join(path, 'config'), 'utf8')) ? 'sha256' : 'sha1';
