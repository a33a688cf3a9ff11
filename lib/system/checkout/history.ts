// The commits of the repository that holds a checkout. Only git's plumbing is run, so no filter,
// hook or other program that the repository names ever is.

import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { textOf } from '../bytes';
import { completeInBytes, start } from '../child';
import type { Files } from '../git-objects';
import { parseBatch, SUBMODULE as SUBMODULE_MODE } from '../git-reader';
import {
  contentsOf,
  filesKnownTo,
  NO_FETCH,
  NO_WATCHER,
  outsideHook,
  prefixOf,
  topAbove,
} from './clone';
import { rootOf } from './folder';
import { foldersAbove, NoCheckout, SUBMODULE, type TreeFile, type Tree } from './tree';

export interface Commit {
  id: string;
  /** When it was committed, in the committer's time zone: `2026-03-05T14:02:11+01:00`. */
  date: string;
  author: string;
  subject: string;
}

export const isLink = (entry?: { mode: string }): boolean => entry?.mode === '120000';

export const dayOf = ({ date }: Commit): string => date.slice(0, 10);
export const commitWords = (commit: Commit): string =>
  `commit ${commit.id.slice(0, 12)} of ${dayOf(commit)}`;

async function run(
  cwd: string,
  env: NodeJS.ProcessEnv,
  args: string[],
  input = '',
): Promise<{ isFine: boolean; stdout: Buffer; stderr: string }> {
  // Replacements and grafts would show another history than the one that is pushed.
  const child = start('git', ['--no-replace-objects', ...NO_WATCHER, ...args], {
    cwd,
    env: { ...env, GIT_GRAFT_FILE: '' },
  });
  const { status, stdout, stderr } = await completeInBytes(child, input);
  return { isFine: status === 0, stdout, stderr: stderr.trim() };
}

export class History {
  /** The contents of the files that were last read. The next commit has most of them too. */
  private blobs = new Map<string, Buffer>();
  private attributesPath?: Buffer;

  private constructor(
    private readonly folder: string,
    private readonly env: NodeJS.ProcessEnv,
    /** Where the folder that was asked about lies in a commit. */
    readonly prefix = '',
  ) {}

  /** `near` is a folder in a work tree, or a bare repository. In a hook, `.` means the hook's repository. */
  static async of(near: string): Promise<History> {
    if (!existsSync(near)) throw new Error(`There is no folder ${near}.`);
    const [folder, here] = [realpathSync(near), realpathSync('.')];
    const own = History.outsideHook(folder);
    if (!process.env.GIT_DIR) return own;
    const hooks = new History(here, { ...process.env });
    const [ours, theirs] = [await own.directory(), await hooks.directory()];
    if (theirs && theirs === ours) return new History(here, hooks.env, own.prefix);
    return theirs && folder === here ? hooks : own;
  }

  private static outsideHook(folder: string): History {
    const [top, env, head] = [topAbove(folder), outsideHook(process.env), join(folder, 'HEAD')];
    const isBareWithin = top && top !== folder && existsSync(head) && !isTracked(top, head);
    if (top && !isBareWithin) return new History(top, env, prefixOf(top, folder));
    // Nothing tells a bare repository from an unpacked commit that imitates one.
    return new History(folder, { ...env, ...NO_FETCH });
  }

  /** The object that a revision names. Git's warnings about it are shown. */
  async resolve(revision: string): Promise<string> {
    const args = ['rev-parse', '--verify', '--end-of-options', revision];
    const { isFine, stdout, stderr } = await run(this.folder, this.env, args);
    const id = String(stdout).trim();
    if (!isFine || !/^\w+$/.test(id))
      throw new Error(
        `${revision} is neither a folder nor a git revision in ${resolve(this.folder)}. ${stderr}`.trim(),
      );
    if (stderr) process.stderr.write(`${revision}: ${stderr}\n`);
    return id;
  }

  /** What `git rev-list` lists for these arguments, newest first. */
  async commits(...args: string[]): Promise<Commit[]> {
    const format = '--format=%x00%H%x00%cI%x00%an%x00%s';
    const text = String(await this.git(['rev-list', '--encoding=UTF-8', format, ...args, '--']));
    return [...text.matchAll(/\0(\w+)\0(.*?)\0(.*?)\0([^\n]*)/gs)].map(
      ([, id = '', date = '', author = '', subject = '']) => ({ id, date, author, subject }),
    );
  }

  /** Whether a commit that no remote has yet, up to `id`, changes a file below the prefix that a glob matches. */
  async hasUnpushedChange(id: string, glob: string): Promise<boolean> {
    const paths = `:(top,glob)${textOf(this.prefix).replace(/[*?[\\]/g, '\\$&')}${glob}`;
    const args = ['--max-count=1', '--full-history', id, '--not', '--remotes', '--', paths];
    return (await this.git(['rev-list', ...args])).length > 0;
  }

  /** The commits up to `id` that take such a line out of a conf file, along the first parent and oldest first. */
  async dropping(id: string, line: RegExp): Promise<string[]> {
    const how = [
      '--first-parent',
      '-m',
      '--reverse',
      '-p',
      '-U0',
      '--no-ext-diff',
      '--no-textconv',
      '--no-color',
      '--no-show-signature',
      '--format=%x00%H',
    ];
    const text = String(await this.git(['log', ...how, id, '--', ':(top,glob)**/*.conf']));
    return text.split('\0').flatMap((commit) => {
      const [own = '', ...lines] = commit.split('\n');
      return lines.some((one) => one.startsWith('-') && line.test(one.slice(1))) ? own : [];
    });
  }

  /** Whether a file's name or text has had this word in any commit. True if the history is not all here. */
  async mayHaveNamed(word: string): Promise<boolean> {
    const { isFine, stdout } = await run(this.folder, this.env, ['rev-list', 'HEAD']);
    if (!isFine || (await this.isShallow())) return true;
    const changes = (...args: string[]): Promise<Buffer> =>
      this.git(
        ['diff-tree', '--stdin', '--root', '-m', '-r', '--name-only', ...args],
        String(stdout),
      );
    const paths = String(await changes()).split(/[\n/]/);
    return paths.some((name) => name.startsWith(word)) || (await changes(`-S${word}`)).length > 0;
  }

  async isShallow(): Promise<boolean> {
    return String(await this.git(['rev-parse', '--is-shallow-repository'])).trim() === 'true';
  }

  /** The names of the refs below a prefix. */
  async refs(prefix: string): Promise<string[]> {
    const listed = await this.git(['for-each-ref', '--format=%(refname)', prefix]);
    return String(listed).match(/.+/g) ?? [];
  }

  /** Takes a commit or a tree. */
  async list(id: string): Promise<Files> {
    const text = (await this.git(['ls-tree', '-r', '-z', '--full-tree', id])).toString('latin1');
    const lines = [...text.matchAll(/(\d+) \w+ (\w+)\t([^\0]*)\0/g)];
    const folders = new Set(lines.flatMap(([, , , path = '']) => foldersAbove(path)));
    const listing: Files = new Map();
    for (const [, mode = '', id = '', path = ''] of lines) {
      if (listing.has(path) || folders.has(path))
        throw new NoCheckout(`The commit holds two things called ${textOf(path)}.`);
      listing.set(path, { mode, id });
    }
    return listing;
  }

  /** The tree of one folder of a commit. `prefix` is '', or a path that ends in a slash. */
  async tree(listing: Files, prefix = this.prefix): Promise<Tree> {
    const root = prefixOf(this.folder, rootOf(resolve(this.folder, textOf(prefix))));
    const start = root !== '' && prefix.startsWith(root) ? root : prefix;
    const listed = [...listing].filter(([path]) => path.startsWith(start));
    const blobs = await this.read(
      listed.flatMap(([, { mode, id }]) => (mode === SUBMODULE_MODE ? [] : id)),
    );
    const entries = listed.map(([path, { mode, id }]): [string, TreeFile] => [
      path.slice(start.length),
      mode === SUBMODULE_MODE
        ? SUBMODULE
        : { isLink: isLink({ mode }), bytes: () => blobs.get(id) as Buffer },
    ]);
    this.attributesPath ??= await this.git(['rev-parse', '--git-path', 'info/attributes']);
    const localAttributes = contentsOf(resolve(this.folder, String(this.attributesPath).trim()));
    return { entries: new Map(entries), prefix: prefix.slice(start.length), localAttributes };
  }

  /** Empty if there is no repository. */
  private async directory(): Promise<string> {
    return String((await run(this.folder, this.env, ['rev-parse', '--absolute-git-dir'])).stdout);
  }

  /** The bytes of each blob. */
  private async read(ids: string[]): Promise<ReadonlyMap<string, Buffer>> {
    const blobs = new Map(ids.map((id) => [id, this.blobs.get(id)]));
    const wanted = [...blobs].flatMap(([blob, contents]) => (contents ? [] : `${blob}\n`)).join('');
    const bytes = wanted ? await this.git(['cat-file', '--batch'], wanted) : Buffer.of();
    for (const { id, body } of parseBatch(bytes)) blobs.set(id, body);
    const missing = ids.find((id) => !blobs.get(id));
    if (missing) throw new Error(`git cannot read the object ${missing} in ${this.folder}.`);
    return (this.blobs = blobs as Map<string, Buffer>);
  }

  private async git(args: string[], input?: string): Promise<Buffer> {
    const { isFine, stdout, stderr } = await run(this.folder, this.env, args, input);
    if (!isFine) throw new Error(`git ${args[0]} failed in ${this.folder}. ${stderr}`.trim());
    return stdout;
  }
}

const isTracked = (top: string, path: string): boolean =>
  [...filesKnownTo(top, path).values()].some((state) => state !== 'untracked');
