import { Broken, quoting } from '../../errors';
import { Ssh } from '../../ssh/ssh';
import type { Session } from '../../tasks/session';
import { markFor } from '../mark';
import { CouldDeclare, countLines, type Answer, type Labelled } from '../server';
import { ask, askIfEnabled, greeted, rightsInInfo } from './replies';

export const ADMIN_REPOSITORY = 'gitolite-admin';
/** A line of `info -lc -ld`. A repository that is not wild has no creator. */
const DESCRIBED = /^ [R ] [W ]\t(\S+) *\t(\S+) *(?:\t(.*))?$/gm;

/** Only its creator can describe or remove a wild repository, and it may be hidden from all others. */
export class WildRepositories {
  private readonly creators = new Map<string, Ssh>();

  /** A private copy's administrator can do all that a creator can. */
  constructor(private readonly isPrivateCopy: boolean) {}

  creatorOf(name: string, session: Session): Ssh | undefined {
    const creator = this.creators.get(name);
    return creator && new Ssh(creator.name, creator.connection, session);
  }

  async exists(admin: Ssh, name: string): Promise<boolean> {
    const by = this.creatorOf(name, admin.session) ?? admin;
    const { said } = await ask(by, ['info', name.replaceAll('+', '.')], countLines);
    if (greeted(said)) return rightsInInfo(said).has(name);
    throw new Broken(quoting("The server's list of repositories cannot be read:", said));
  }

  async create(by: Ssh, name: string): Promise<Answer> {
    // A live server without this command may still create a repository on a push.
    const answer = await (this.isPrivateCopy ? askIfEnabled : ask)(by, ['create', name]);
    if (answer.outcome === 'refused') await checkCannotDeclare(by, answer);
    else this.noteCreator(name, by);
    return answer;
  }

  async fork(by: Ssh, name: string, to: string): Promise<Answer> {
    const answer = await askIfEnabled(by, ['fork', name, to]);
    if (answer.outcome === 'allowed') this.noteCreator(to, by);
    return answer;
  }

  async remove(by: Ssh, name: string): Promise<Answer> {
    const unlocked = await (by.name === 'admin' ? ask : askIfEnabled)(by, ['D', 'unlock', name]);
    const answer = unlocked.outcome === 'allowed' ? await ask(by, ['D', 'rm', name]) : unlocked;
    if (answer.outcome === 'allowed') this.creators.delete(name);
    return answer;
  }

  async mark(admin: Ssh, name: string): Promise<boolean> {
    const by = this.creatorOf(name, admin.session) ?? admin;
    return (await by.run(['desc', name, ...markFor('repository', name).split(' ')])).status === 0;
  }

  async seenBy(by: Ssh): Promise<Labelled[]> {
    const { said } = await ask(by, ['info', '-lc', '-ld'], countLines);
    const lines = [...said.matchAll(DESCRIBED)];
    return lines.map(([, name = '', creator, label = '']) => ({
      kind: 'repository',
      name,
      creator,
      label,
    }));
  }

  /** Finds those that a user created, and remembers who can remove them. */
  async createdBy(user: string, by: Ssh): Promise<Labelled[]> {
    const theirs = (await this.seenBy(by)).filter(({ creator }) => creator === user);
    for (const { name } of theirs) this.creators.set(name, by);
    return theirs;
  }

  private noteCreator(name: string, by: Ssh): void {
    if (by.name !== 'admin' && !this.isPrivateCopy) this.creators.set(name, by);
  }
}

/** The other way to create a repository is to name it in the conf, which could not be undone. */
async function checkCannotDeclare(by: Ssh, refusal: Answer): Promise<void> {
  const { said } = await ask(by, ['info', ADMIN_REPOSITORY], countLines);
  if (!rightsInInfo(said).get(ADMIN_REPOSITORY)?.write) return;
  const headline = `No wild pattern lets ${by.name} create this repository. But they may push to gitolite-admin, and could name it there, so this is no verdict.`;
  throw new CouldDeclare(quoting(headline, refusal.said), refusal);
}
