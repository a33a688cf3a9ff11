// A scenario's people and repositories, as the model of the site knows them.
import { ADMIN_REF } from '../../lib/gitano/vocabulary';
import { THE_PUBLIC, type Person, type Question, type Repository } from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { fetchFiles } from '../clients/files';
import type { Kind } from '../clients/server';
import { liveSite } from '../run/live-site';
import { scratchFolder } from '../run/scratch';
import type { Target } from '../run/target';
import type { Ssh } from '../ssh/ssh';
import type { Ledger } from './ledger';
import { userName, type Names } from './names';
import { ADMIN, ANONYMOUS } from './people';
import type { Asked } from './questions';

/** The verbs whose value is the name of a new repository. */
const MAKES_REPOSITORY = ['rename-repository', 'restore'];

type Details = Pick<Repository, 'settings' | 'rules'>;

/**
 * A sandbox's model shows all that a scenario has done. A live server's is read once, so what the
 * scenario has made since is added here.
 */
export class ScenarioModel {
  /** Who created each repository, and the roles given in it. All these names are the server's. */
  readonly creators = new Map<string, string>();
  readonly roles = new Map<string, [role: string, member: string][]>();
  private readonly details = new Map<string, Promise<Details>>();
  /** A new repository has no rules of its own. */
  private mayHaveOwnRules = false;

  /** `admin` must not be watched, as its own commands would be checked without end. */
  constructor(
    private readonly target: Target,
    private readonly names: Names,
    private readonly ledger: Ledger,
    private readonly admin: Ssh,
  ) {}

  async site(): Promise<Site> {
    return this.target.sandbox?.model() ?? (await liveSite(this.target)).site;
  }

  /** For a person as a step names them. */
  async person(who: string): Promise<Person> {
    if (who === ANONYMOUS) return THE_PUBLIC;
    if (who === ADMIN)
      return this.user(this.target.sandbox?.admin ?? (await liveSite(this.target)).admin);
    return this.user(this.nameOf(who));
  }

  /** What the server calls anyone but the admin. */
  nameOf(who: string): string {
    return this.ledger.stateOf('user', who) ? this.ledger.real('user', who) : userName(who);
  }

  /** For a user as the server names them. */
  async user(name: string): Promise<Person> {
    const listed = (await this.site()).people.find((person) => person.name === name);
    const person = listed ?? { name, groups: [], toCome: name };
    if (this.target.sandbox) return person;
    const joined = new Set<string>();
    const members = new Set([name]);
    for (const one of members) {
      for (const [group, member] of this.ledger.memberships())
        if (member === one) for (const set of [joined, members]) set.add(group);
    }
    return { ...person, groups: [...new Set([...person.groups, ...joined])], joined: [...joined] };
  }

  /** For a repository as the server names it. `world.ledger.known` gives that name. */
  async repository(name: string): Promise<Repository> {
    const site = await this.site();
    if (this.target.sandbox) return site.repository(name);
    const [plain, details] = await Promise.all([
      site.repository(name, this.creators.get(name)),
      this.detailsOf(name),
    ]);
    const roles = [...(plain.roles ?? []), ...(this.roles.get(name) ?? [])];
    return { ...plain, ...details, ...(roles.length > 0 && { roles }) };
  }

  /** `asked` has the server's names. At a public door, whoever asks is the public. */
  async question(who: string, asked: Asked): Promise<Question> {
    const { repository: name = this.target.server.adminRepository, ...action } = asked;
    const person = action.door ? THE_PUBLIC : await this.person(who);
    const repository = await (action.name === 'create-repository'
      ? (await this.site()).repository(name, person.name)
      : this.repository(name));
    return { person, repository, action };
  }

  /** Puts the server's names in place of a step's. */
  async spell({ name, repository, ref, target, value, door }: Asked): Promise<Asked> {
    const real = (kind: Kind, word: string): string =>
      this.ledger.stateOf(kind, word) ? this.ledger.real(kind, word) : this.names[kind](word);
    const account = async (word: string): Promise<string> => {
      if (/group/.test(name)) return real('group', word);
      return word === ADMIN ? (await this.person(ADMIN)).name : real('user', word);
    };
    return {
      name,
      repository: repository && real('repository', repository),
      ref: ref && this.names.ref(ref),
      // Only commands on the site as a whole are done to a user or a group.
      target: target && !repository ? await account(target) : target,
      value:
        value &&
        (MAKES_REPOSITORY.includes(name) ? real('repository', value) : this.names.text(value)),
      door,
    };
  }

  /** The same question, had the scenario's own names been used. */
  async asWritten({ person, repository, action }: Question): Promise<Question> {
    const site = await this.site();
    const plain = <T>(data: T): T =>
      data && (JSON.parse(this.names.plain(JSON.stringify(data))) as T);
    const [name, joined] = [plain(person.name), plain(person.joined)];
    const listed = site.people.find((one) => one.name === name) ?? plain(person);
    const { creator, settings, roles, rules } = repository;
    const { kind, ...rest } = action;
    return {
      person: person.isPublic ? person : { ...listed, joined },
      repository: {
        ...(await site.repository(plain(repository.name), plain(creator))),
        ...plain({ settings, roles }),
        ...(rules && { rules: new Map(plain([...rules])) }),
      },
      action: { ...plain(rest), kind },
    };
  }

  startFrom(other: ScenarioModel): void {
    for (const [name, creator] of other.creators) this.creators.set(name, creator);
    for (const [name, roles] of other.roles) this.roles.set(name, roles);
    this.mayHaveOwnRules = other.mayHaveOwnRules;
  }

  /** Some repository's settings, or its rules too, may have changed. */
  forget(what: 'settings' | 'rules'): void {
    this.details.clear();
    this.mayHaveOwnRules ||= what === 'rules';
  }

  private detailsOf(name: string): Promise<Details> {
    const details = this.details.get(name) ?? this.read(name);
    this.details.set(name, details);
    details.catch(() => this.details.delete(name));
    return details;
  }

  private async read(repository: string): Promise<Details> {
    const { server } = this.target;
    const { heeds } = await this.site();
    const state = this.ledger.stateOf('repository', this.names.plain(repository));
    if (!heeds?.settings || state === 'gone') return {};
    const mayHaveRules = heeds.rules && (this.mayHaveOwnRules || state !== 'present');
    const [shown, fetched] = await Promise.all([
      server.command(this.admin, ['config', repository, 'show']),
      mayHaveRules
        ? fetchFiles(server, this.admin, { repository, ref: ADMIN_REF, scratch: scratchFolder() })
        : undefined,
    ]);
    if (shown.outcome !== 'allowed') return {};
    return { settings: settingsIn(shown.said), rules: fetched?.files };
  }
}

/** Reads what `config show` prints, where the items of a list are `key.i_1`, `key.i_2` and so on. */
export function settingsIn(said: string): Record<string, string | string[]> {
  const settings = new Map<string, string | string[]>();
  const lines = said.matchAll(/^(?:\[.*?\] )?(\S+?)(\.i_\d+)?: ?(.*)$/gm);
  for (const [, key = '', item, value = ''] of lines)
    settings.set(key, item ? [settings.get(key) ?? [], value].flat() : value);
  return Object.fromEntries(settings);
}
