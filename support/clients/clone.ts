import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { simpleGit } from 'simple-git';
import type { Reply } from '../../lib/system/child';
import { formatOf, makeGitDirectory, refsIn } from '../../lib/system/git-directory';
import { Broken, Busy, quoting, ReadOnly } from '../errors';
import { GIT_SETTINGS, gitEnvironment } from './git';
import { guard } from './guard';
import type { ObjectFormat, Refs } from './refs';
import { retrying } from '../tasks/retry';
import type { Session } from '../tasks/session';

/** A working copy on this machine. */
export class Clone {
  constructor(
    readonly directory: string,
    private readonly session: Session,
  ) {}

  /** The format is that of the repositories which it will fetch from and push to. */
  static init(directory: string, session: Session, format: ObjectFormat = 'sha1'): Clone {
    makeGitDirectory(join(directory, '.git'), false, format);
    return new Clone(directory, session);
  }

  get format(): ObjectFormat {
    return formatOf(join(this.directory, '.git'));
  }

  /** For a clone of an empty repository, which git may give its own default format. */
  useFormat(format: ObjectFormat): void {
    if (format === this.format) return;
    rmSync(join(this.directory, '.git'), { recursive: true });
    Clone.init(this.directory, this.session, format);
  }

  /** Gives git's output. Throws Broken unless it succeeds. */
  git(...args: string[]): Promise<string> {
    return this.feed(undefined, ...args);
  }

  /** As `git`, with standard input. */
  async feed(input: string | undefined, ...args: string[]): Promise<string> {
    const { status, stdout, stderr } = await this.run(args, input);
    if (status !== 0)
      throw new Broken(quoting(`git ${args.join(' ')} failed here:`, stdout, stderr));
    return stdout.trim();
  }

  async succeeds(...args: string[]): Promise<boolean> {
    return (await this.run(args)).status === 0;
  }

  refs(): Refs {
    const inner = join(this.directory, '.git');
    // A mirror has no working tree.
    return refsIn(existsSync(inner) ? inner : this.directory);
  }

  /** Goes to a branch. A new one starts from the server's, or else from the current commit. */
  async switchTo(branch: string): Promise<void> {
    const refs = this.refs();
    if (refs.size === 0 && branch === 'master') return;
    if (refs.size === 0) await this.change('file.txt');
    const remote = `refs/remotes/origin/${branch}`;
    if (refs.has(`refs/heads/${branch}`)) await this.git('switch', '--', branch);
    else await this.git('switch', '--create', branch, ...(refs.has(remote) ? [remote] : []));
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
    return /([0-9a-f]{40,64})\]/.exec(said)?.[1] ?? this.git('rev-parse', 'HEAD');
  }

  /** simple-git's child is in our process group, so Ctrl-C kills it, even in the midst of cleanup. */
  private run(args: string[], input = ''): Promise<Reply> {
    return retrying(
      3,
      (error) => error instanceof Busy,
      () =>
        this.session.run(`git ${args[0]}`, (abort) => runGit(this.directory, args, input, abort)),
    );
  }

  private place(path: string): string {
    const full = join(this.directory, checkedPath(path));
    mkdirSync(dirname(full), { recursive: true });
    return full;
  }
}

/** A path as a git tree holds it. */
export function checkedPath(path: string): string {
  if (path.split('/').some((part) => ['', '..', '.git'].includes(part.toLowerCase())))
    throw new Broken(`${path} is not a path inside a repository. Write one like doc/guide.txt.`);
  return posix.normalize(path);
}

async function runGit(
  directory: string,
  args: string[],
  input: string,
  abort: AbortSignal,
): Promise<Reply> {
  const env = {
    ...gitEnvironment(),
    // simple-git waits 50 ms after a command that prints nothing. With a trace, each prints something.
    GIT_TRACE: '1',
    GIT_TRACE_BARE: '1',
    // A push from here would get round the guard.
    ...(guard.current && { GIT_ALLOW_PROTOCOL: 'file' }),
  };
  let ending = { exitCode: -1, stdErr: [] as Buffer[] };
  const stdout = await simpleGit(directory, {
    abort,
    config: GIT_SETTINGS,
    allowConfig: GIT_SETTINGS.map((setting) => setting.replace(/=.*/, '')),
    allowEnvironment: Object.keys(env),
    completion: { onClose: true, onExit: false },
    input: () => Buffer.from(input),
    // Left alone, simple-git takes a git that failed in silence, or was killed, for a success.
    errors: (_, result) => void (ending = result),
  })
    .env(env)
    .raw(args);
  const stderr = String(Buffer.concat(ending.stdErr)).replace(/^trace: .*\n/gm, '');
  if (ending.exitCode === null) throw new Busy(quoting(`git ${args[0]} was killed.`, stderr));
  if (guard.current && /transport '\w+' not allowed/.test(stderr)) throw new ReadOnly();
  if (ending.exitCode < 0) throw new Broken('Could not run git. Is it installed?');
  return { status: ending.exitCode, stdout, stderr };
}
