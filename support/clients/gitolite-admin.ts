import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Broken, quoting } from '../errors';
import { Clone } from './clone';
import { NotSent, push, read, sshRemote } from './remote';
import { inTurn, retrying } from '../tasks/retry';
import type { Answer, Server } from './server';
import type { Ssh } from '../ssh/ssh';

export const OWN_CONF = 'gitano-acl.conf';
const CONF = `conf/${OWN_CONF}`;
const KEYS = 'keydir/gitano-acl';
const HEADER =
  '# Test users and groups. gitano-acl writes this file, and removes it when it is done.';
const TRIES = 12;

class LostRace extends Broken {}

/** gitolite-admin as it stands. Only our own conf file and key folder can be changed. */
class Checkout {
  constructor(private readonly clone: Clone) {}

  get lines(): string[] {
    return this.read(CONF).split('\n').filter(Boolean);
  }

  set lines(lines: string[]) {
    const isOurs = lines.includes(HEADER) || !existsSync(join(this.clone.directory, CONF));
    const others = lines.filter((line) => line !== HEADER);
    const text = [...(isOurs ? [HEADER] : []), ...others].map((line) => `${line}\n`).join('');
    this.clone.write(CONF, isOurs && others.length === 0 ? undefined : text);
  }

  setKey(user: string, key: string | undefined): void {
    this.clone.write(`${KEYS}/${user}.pub`, key && `${key}\n`);
  }

  /** All the configuration, the site's own included, without comments. */
  async configuration(): Promise<string> {
    const texts = (await this.files('conf')).map((path) => this.read(path));
    return texts.join('\n').replace(/#.*/g, '');
  }

  /** `name@laptop.pub` is a second key of `name`. */
  async keyHolders(): Promise<string[]> {
    return (await this.files('keydir')).map((path) =>
      basename(path).replace(/(@[^.]+)?\.pub$/, ''),
    );
  }

  private async files(folder: string): Promise<string[]> {
    return (await this.clone.git('ls-files', '-z', folder)).split('\0').filter(Boolean);
  }

  private read(path: string): string {
    const full = join(this.clone.directory, path);
    return existsSync(full) ? readFileSync(full, 'utf8') : '';
  }
}

interface Batch {
  by: Ssh;
  changes: { summary: string; edit: (checkout: Checkout) => void }[];
  answer: Promise<Answer>;
}

/** The server's master as it was last seen. */
const SEEN = 'refs/remotes/server/master';

/** Reads and changes gitolite-admin, one push at a time, as the person given. */
export class GitoliteAdmin {
  private readonly oneAtATime = inTurn();
  private directory?: string;
  private waiting?: Batch;

  constructor(
    private readonly server: Server,
    private readonly scratch: string,
  ) {}

  view<T>(by: Ssh, look: (checkout: Checkout) => T | Promise<T>): Promise<Answer & { seen?: T }> {
    return this.oneAtATime(async () => {
      const answer = await this.fetch(by);
      if (answer.outcome !== 'allowed') return answer;
      return { ...answer, seen: await look(new Checkout(await this.checkOut(by))) };
    });
  }

  /** Gitolite recompiles on every push, so changes that one person makes together share one. */
  change(by: Ssh, summary: string, edit: (checkout: Checkout) => void): Promise<Answer> {
    if (this.waiting?.by !== by) {
      const changes: Batch['changes'] = [];
      const answer = this.oneAtATime(() => {
        if (this.waiting?.changes === changes) this.waiting = undefined;
        return this.send(by, changes);
      });
      this.waiting = { by, changes, answer };
    }
    this.waiting.changes.push({ summary, edit });
    return this.waiting.answer;
  }

  /** A push that loses a race is made again on the new head. A refusal is final. */
  private send(by: Ssh, changes: Batch['changes']): Promise<Answer> {
    const summary = changes.map((change) => change.summary).join(', ');
    let isStale = this.directory === undefined;
    const mayPass = (error: unknown): boolean =>
      (isStale = error instanceof LostRace || error instanceof NotSent);
    return retrying(TRIES, mayPass, async () => {
      const fetched = isStale ? await this.fetch(by) : undefined;
      if (fetched && fetched.outcome !== 'allowed') return fetched;
      const clone = await this.checkOut(by);
      for (const { edit } of changes) edit(new Checkout(clone));
      await clone.commit(`gitano-acl: ${summary}`);
      const remote = sshRemote(this.server, by, this.server.adminRepository);
      const { outcome, said } = await push(this.server, remote, clone.directory, [
        'HEAD:refs/heads/master',
      ]);
      // After an accepted push, FATAL means that Gitolite did not get to apply it.
      if (outcome === 'declined' || (outcome === 'allowed' && said.includes('FATAL'))) {
        throw new LostRace(quoting(`Gitolite did not take the change "${summary}":`, said));
      }
      if (outcome === 'allowed') await clone.git('update-ref', SEEN, 'HEAD');
      return { outcome, said };
    });
  }

  private async fetch(by: Ssh): Promise<Answer> {
    const directory =
      this.directory ??
      (await Clone.init(mkdtempSync(join(this.scratch, 'gitolite-')), by.session)).directory;
    const remote = sshRemote(this.server, by, this.server.adminRepository);
    const { outcome, said } = await read(remote, 'upload-pack', directory, [
      'fetch',
      '--quiet',
      remote.url,
      `+master:${SEEN}`,
    ]);
    if (outcome === 'allowed') this.directory = directory;
    return { outcome, said };
  }

  private async checkOut(by: Ssh): Promise<Clone> {
    if (!this.directory) throw new Broken('gitolite-admin has not been fetched.');
    const clone = new Clone(this.directory, by.session);
    await clone.git('reset', '--hard', SEEN);
    return clone;
  }
}
