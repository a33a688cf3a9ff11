// Reads git's objects. Loose ones, which is what a small push or fetch leaves, need no process.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { completeInBytes, start } from './child';
import type { Files, ObjectType } from './git-objects';

export interface GitObject {
  id: string;
  type: ObjectType;
  body: Buffer;
}

export const FOLDER = '40000';
export const SUBMODULE = '160000';
const LONGEST_MS = 60_000;

export class ObjectReader {
  /** `encoding` is that of the names and the texts of files. */
  constructor(
    private readonly gitDirectory: string,
    private readonly encoding: BufferEncoding = 'utf8',
  ) {}

  /** Throws if there is no such object. */
  async object(id: string): Promise<GitObject> {
    return (await this.objects([id]))(id);
  }

  /** What each tag leads to. Any other object is itself. */
  async peelAll(ids: string[]): Promise<GitObject[]> {
    const objects = ids.map(await this.objects(ids));
    if (!objects.some(({ type }) => type === 'tag')) return objects;
    return this.peelAll(
      objects.map((one) => (one.type === 'tag' ? (headers(one, 'object')[0] ?? '') : one.id)),
    );
  }

  async peel(id: string): Promise<GitObject> {
    return (await this.peelAll([id]))[0] as GitObject;
  }

  /** All the paths of a commit, tree or tag, with its folders. A blob has none. */
  async entries(id: string): Promise<Files> {
    const top = await this.peel(id);
    const found: Files = new Map();
    const root = { commit: headers(top, 'tree'), tree: [top.id], blob: [], tag: [] }[top.type];
    for (let level = root.map((id) => ({ prefix: '', id })); level.length > 0;) {
      const objectOf = await this.objects(level.map(({ id }) => id));
      level = level.flatMap(({ prefix, id }) =>
        [...parseTree(objectOf(id), this.encoding)].flatMap(([name, entry]) => {
          found.set(prefix + name, entry);
          return entry.mode === FOLDER ? [{ prefix: `${prefix}${name}/`, id: entry.id }] : [];
        }),
      );
    }
    return new Map([...found].sort(([one], [other]) => (one < other ? -1 : 1)));
  }

  /** As `entries`, without the folders. */
  async files(id: string): Promise<Files> {
    return new Map([...(await this.entries(id))].filter(([, { mode }]) => mode !== FOLDER));
  }

  /** The text of each file. A link gives its target, and is not followed. */
  async texts(id: string, isWanted?: (path: string) => boolean): Promise<Map<string, string>> {
    const files = [...(await this.files(id))].filter(
      ([path, { mode }]) => mode !== SUBMODULE && (isWanted?.(path) ?? true),
    );
    const objectOf = await this.objects(files.map(([, { id }]) => id));
    return new Map(
      files.map(([path, { id }]) => [path, objectOf(id).body.toString(this.encoding)]),
    );
  }

  async isAncestor(ancestor: string, id: string): Promise<boolean> {
    const reached = new Set([id]);
    for (const next of reached) {
      const object = this.loose(next);
      if (object?.type !== 'commit' || this.loose(ancestor)?.type !== 'commit')
        return (await this.git(['merge-base', '--is-ancestor', ancestor, id])).status === 0;
      if (next === ancestor) return true;
      for (const parent of headers(object, 'parent')) reached.add(parent);
    }
    return false;
  }

  /** Reads many at once, with at most one process. */
  private async objects(ids: string[]): Promise<(id: string) => GitObject> {
    const found = new Map(ids.map((id) => [id, this.loose(id)]));
    const packed = [...found].flatMap(([id, object]) => (object ? [] : `${id}\n`)).join('');
    const bytes = packed ? (await this.git(['cat-file', '--batch'], packed)).stdout : Buffer.of();
    for (const object of parseBatch(bytes)) found.set(object.id, object);
    return (id) => {
      const object = found.get(id);
      if (!object) throw new Error(`git cannot read the object ${id} in ${this.gitDirectory}.`);
      return object;
    };
  }

  private loose(id: string): GitObject | undefined {
    try {
      const path = join(this.gitDirectory, 'objects', id.slice(0, 2), id.slice(2));
      const bytes = inflateSync(readFileSync(path));
      const type = bytes.toString('latin1', 0, bytes.indexOf(' ')) as ObjectType;
      return { id, type, body: bytes.subarray(bytes.indexOf(0) + 1) };
    } catch {
      return undefined;
    }
  }

  /** Throws if git is killed, which would otherwise pass for its "no". */
  private async git(args: string[], input = ''): Promise<{ status: number; stdout: Buffer }> {
    const child = start('git', ['--no-replace-objects', '--git-dir', this.gitDirectory, ...args], {
      env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' },
      signal: AbortSignal.timeout(LONGEST_MS),
    });
    const { status, stdout } = await completeInBytes(child, input);
    if (status === undefined) throw new Error(`git ${args[0]} was killed.`);
    return { status, stdout };
  }
}

/** Reads what `git cat-file --batch` printed. An object that is missing is left out. */
export function* parseBatch(bytes: Buffer): Generator<GitObject> {
  for (let at = 0; at < bytes.length;) {
    const begin = bytes.indexOf('\n', at) + 1;
    const [id = '', type, size] = bytes.toString('latin1', at, begin - 1).split(' ');
    const body = bytes.subarray(begin, begin + Number(size));
    if (size) yield { id, type: type as ObjectType, body };
    at = size ? begin + body.length + 1 : begin;
  }
}

/** The values of one header of a commit or a tag. */
export function headers({ body }: GitObject, name: string): string[] {
  const [head = ''] = body.toString('latin1').split('\n\n', 1);
  return head
    .split('\n')
    .filter((line) => line.startsWith(`${name} `))
    .map((line) => line.slice(name.length + 1));
}

export function parseTree({ id, body }: GitObject, encoding: BufferEncoding): Files {
  const entries: Files = new Map();
  for (let at = 0; at < body.length;) {
    const [space, zero] = [body.indexOf(' ', at), body.indexOf(0, at)];
    if (zero < 0) throw new Error(`The tree ${id} is damaged.`);
    const end = zero + 1 + id.length / 2;
    entries.set(body.toString(encoding, space + 1, zero), {
      // Old trees pad a folder's mode with a zero.
      mode: body.toString('latin1', at, space).replace(/^0+/, ''),
      id: body.toString('hex', zero + 1, end),
    });
    at = end;
  }
  return entries;
}
