import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Broken } from '../errors';
import { git, tryGit } from './git';
import type { Refs } from './refs';
import type { Session } from './session';

/** A working copy on this machine. */
export class Clone {
  constructor(
    readonly directory: string,
    private readonly session: Session,
  ) {}

  static async init(directory: string, session: Session): Promise<Clone> {
    mkdirSync(directory, { recursive: true });
    const clone = new Clone(directory, session);
    await clone.git('init', '--quiet');
    return clone;
  }

  git(...args: string[]): Promise<string> {
    return git(this.session, this.directory, args);
  }

  async succeeds(...args: string[]): Promise<boolean> {
    return (await tryGit(this.session, this.directory, args)).status === 0;
  }

  async refs(): Promise<Refs> {
    const lines = await this.git('for-each-ref', '--format=%(refname) %(objectname)');
    return new Map(
      lines
        .split('\n')
        .filter(Boolean)
        .map((line) => line.split(' ') as [string, string]),
    );
  }

  /** Goes to a branch. A new one starts from the server's, or else from the current commit. */
  async switchTo(branch: string): Promise<void> {
    const refs = await this.refs();
    if (refs.size === 0 && branch === 'master') return;
    if (refs.size === 0) await this.change('file.txt');
    const remote = `refs/remotes/origin/${branch}`;
    if (refs.has(`refs/heads/${branch}`)) await this.git('switch', '--quiet', '--', branch);
    else
      await this.git(
        'switch',
        '--quiet',
        '--create',
        branch,
        ...(refs.has(remote) ? [remote] : []),
      );
  }

  /** Commits a new line in a file. No two changes are alike. */
  async change(path: string, line = `A change, ${randomUUID()}`): Promise<string> {
    appendFileSync(this.place(path), `${line}\n`);
    return this.commit(`Change ${path}`);
  }

  /** Undefined removes the file. */
  write(path: string, text: string | undefined): void {
    if (text === undefined) rmSync(this.place(path), { force: true });
    else writeFileSync(this.place(path), text);
  }

  /** Gives the commit's id. */
  async commit(message: string): Promise<string> {
    await this.git('add', '--all');
    const said = await this.git('commit', '--allow-empty', '--message', message);
    return /([0-9a-f]{40})\]/.exec(said)?.[1] ?? this.git('rev-parse', 'HEAD');
  }

  private place(path: string): string {
    if (path.split('/').some((part) => ['', '..', '.git'].includes(part.toLowerCase()))) {
      throw new Broken(`${path} is not a path inside a repository. Write one like doc/guide.txt.`);
    }
    const full = join(this.directory, path);
    mkdirSync(dirname(full), { recursive: true });
    return full;
  }
}
