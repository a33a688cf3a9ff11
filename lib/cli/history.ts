// The commits of the repository that holds a checkout. Only git's plumbing is run, so no filter,
// hook or other program that the repository names ever is.
import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { start } from '../system/child';
import { note } from './output';

export interface Commit {
  id: string;
  /** When it was committed, in the committer's time zone: `2026-03-05T14:02:11+01:00`. */
  date: string;
  author: string;
  subject: string;
}

/** A file of a commit. */
export interface Entry {
  /** A character for each byte, as a name need not be UTF-8. */
  path: string;
  isLink: boolean;
  blob: string;
}

export const dayOf = ({ date }: Commit): string => date.slice(0, 10);
export const commitWords = (commit: Commit): string =>
  `commit ${commit.id.slice(0, 12)} of ${dayOf(commit)}`;

/** By these, git tells a hook which repository it is in, and where the objects of a push are waiting. */
const HOOK_VARIABLES =
  /^GIT_(DIR|COMMON_DIR|WORK_TREE|INDEX_FILE|PREFIX|QUARANTINE_PATH|(ALTERNATE_)?OBJECT_DIRECTOR\w+)$/;

export const outsideHook = (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv =>
  Object.fromEntries(Object.entries(env).filter(([name]) => !HOOK_VARIABLES.test(name)));

async function run(
  cwd: string,
  env: NodeJS.ProcessEnv,
  args: string[],
  input = '',
): Promise<{ isFine: boolean; stdout: Buffer; stderr: string }> {
  const { signal } = new AbortController();
  const child = start('git', ['--no-replace-objects', ...args], { cwd, env, signal });
  child.stdin.end(input);
  const [stdout, { status, stderr }] = await Promise.all([buffer(child.stdout), child.ended]);
  return { isFine: status === 0, stdout, stderr: stderr.trim() };
}

export class History {
  /** The contents of the files that were last read. The next commit has most of them too. */
  private blobs = new Map<string, Buffer>();

  private constructor(
    private readonly folder: string,
    private readonly env: NodeJS.ProcessEnv,
    /** Where the folder that was asked about lies in a commit. */
    readonly prefix = '',
  ) {}

  /** `near` is a folder in a work tree, or a bare repository. In a hook, `.` means the hook's repository. */
  static async of(near: string): Promise<History> {
    if (!existsSync(near)) throw new Error(`There is no folder ${near}.`);
    const [folder, here, clean] = [realpathSync(near), realpathSync('.'), outsideHook(process.env)];
    const find = async (cwd: string, env: NodeJS.ProcessEnv): Promise<string[]> => {
      const reply = await run(cwd, env, ['rev-parse', '--absolute-git-dir', '--show-prefix']);
      return reply.isFine ? String(reply.stdout).split('\n') : [];
    };
    const [own, prefix] = await find(folder, clean);
    const [hooks] = process.env.GIT_DIR ? await find(here, process.env) : [];
    if (hooks && (hooks === own || folder === here))
      return new History(here, { ...process.env }, hooks === own ? prefix : '');
    return new History(folder, clean, prefix);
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
    if (stderr) note(`${revision}: ${stderr}`);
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

  async isShallow(): Promise<boolean> {
    return String(await this.git(['rev-parse', '--is-shallow-repository'])).trim() === 'true';
  }

  /** The files of a commit or a tree. */
  async entries(id: string): Promise<Entry[]> {
    const listing = (await this.git(['ls-tree', '-r', '-z', '--full-tree', id])).toString('latin1');
    return [...listing.matchAll(/(\d+) blob (\w+)\t([^\0]*)\0/g)].map(
      ([, mode, blob = '', path = '']) => ({ path, isLink: mode === '120000', blob }),
    );
  }

  /** Their contents, byte for byte, by blob. */
  async read(entries: Entry[]): Promise<ReadonlyMap<string, Buffer>> {
    const blobs = new Map(entries.map(({ blob }) => [blob, this.blobs.get(blob)]));
    const wanted = [...blobs].flatMap(([blob, contents]) => (contents ? [] : `${blob}\n`)).join('');
    const bytes = wanted ? await this.git(['cat-file', '--batch'], wanted) : Buffer.of();
    for (let at = 0; at < bytes.length;) {
      const begin = bytes.indexOf('\n', at) + 1;
      const [blob = '', , size] = bytes.toString('latin1', at, begin - 1).split(' ');
      if (!size) throw new Error(`git cannot read the object ${blob} in ${this.folder}.`);
      blobs.set(blob, bytes.subarray(begin, begin + Number(size)));
      at = begin + Number(size) + 1;
    }
    return (this.blobs = blobs as Map<string, Buffer>);
  }

  private async git(args: string[], input?: string): Promise<Buffer> {
    const { isFine, stdout, stderr } = await run(this.folder, this.env, args, input);
    if (!isFine) throw new Error(`git ${args[0]} failed in ${this.folder}. ${stderr}`.trim());
    return stdout;
  }
}
