// A scenario's people and repositories, as the model of the site knows them.

import pMap from 'p-map';
import { cached, indexesNamed } from '../../lib/model/lists';
import { withGroups } from '../../lib/model/people';
import {
  PUBLIC,
  THE_PUBLIC,
  type Person,
  type Repository,
  type Step,
} from '../../lib/model/question';
import type { Site } from '../../lib/model/site';
import { fetchFiles } from '../clients/files';
import { scratchFolder } from '../run/scratch';
import type { Target } from '../run/target';
import type { Ssh } from '../ssh/ssh';
import { ADMIN } from './actor';
import type { Ledger } from './ledger';
import { userName, type Names } from './names';
import type { Sent } from './sent-commands';

type Details = Pick<Repository, 'settings' | 'rules'>;

const AT_ONCE = 4;

/**
 * A sandbox's model shows all that a scenario has done. A live server's is read once, so what the
 * scenario has made since is added here.
 */
export class ScenarioModel {
  /** Who created each repository, and the roles given in it. All these names are the server's. */
  readonly creators = new Map<string, string>();
  private readonly roles = new Map<string, Record<string, string[]>>();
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

  /**
   * The site with the scenario's names as they are written. It has the settings of the `described`
   * repositories, and at least the names of the `others`. Both are given by their real names.
   */
  siteWith(described: string[], others: string[] = []): Promise<Site> {
    return this.target.model(async () => [
      ...(await pMap(described, async (name) => this.asWritten(await this.repository(name)), {
        concurrency: AT_ONCE,
      })),
      ...others.map((name) => ({ name: this.names.plain(name) })),
    ]);
  }

  /** The scenario's users whom that site does not have, under their names as written. */
  async guests(): Promise<Person[]> {
    if (!this.target.isShared) return [];
    const site = await this.target.model();
    const people = await pMap(this.ledger.present('user'), (name) => this.person(name));
    return people.map((person) => this.personAsWritten(site, person));
  }

  /** For a person as a step names them. */
  async person(who: string): Promise<Person> {
    if (who === PUBLIC) return THE_PUBLIC;
    return this.user(who === ADMIN ? await this.target.adminName() : this.nameOf(who));
  }

  /** What the server calls anyone but the admin. */
  nameOf(who: string): string {
    return this.ledger.stateOf('user', who) ? this.ledger.real('user', who) : userName(who);
  }

  /** For a user as the server names them. */
  async user(name: string): Promise<Person> {
    const site = await this.target.model();
    const listed = site.people[indexesNamed(site.people, name)[0] ?? -1];
    if (!this.target.isShared) return listed ?? withGroups(site, { name, groups: [] });
    // A set goes on to visit what is added to it, so this finds the groups of groups too.
    const members = new Set([name]);
    for (const one of members)
      for (const [group, member] of this.ledger.memberships())
        if (member === one) members.add(group);
    const joined = [...members].slice(1);
    return withGroups(site, { ...(listed ?? { name, groups: [], isNew: true }), joined });
  }

  /** For a repository as the server names it. `world.ledger.known` gives that name. */
  async repository(name: string): Promise<Repository> {
    const site = await this.target.model();
    if (!this.target.isShared) return site.repository(name);
    const usual = site.repository(name, this.creators.get(name));
    const roles = this.roles.get(name) ?? usual.roles;
    return { ...usual, isNew: undefined, roles, ...(await this.detailsOf(site, name)) };
  }

  /** At a public door, whoever sends it is the public. */
  async step(who: string, { request, repository: name, door = 'ssh', as }: Sent): Promise<Step> {
    const site = await this.target.model();
    const person = door === 'ssh' ? await this.person(who) : THE_PUBLIC;
    const login = { door, as: as === undefined ? undefined : await this.user(as) };
    const repository =
      name === undefined
        ? site.adminRepository
        : request.name === 'create-repository'
          ? site.repository(name, as ?? person.name)
          : await this.repository(name);
    return { person, repository, login, request };
  }

  /** The same step, had the scenario's own names been used. */
  stepAsWritten(site: Site, { person, repository, login, request }: Step): Step {
    const written = this.asWritten(repository);
    const { isNew, groups } = site.repository(written.name, written.creator);
    return {
      person: this.personAsWritten(site, person),
      repository: { ...written, groups, isNew: repository.isNew && isNew },
      login: { ...login, as: login.as && this.personAsWritten(site, login.as) },
      request: this.plain(request),
    };
  }

  /** Records a role that has been given or taken back. */
  async noteRole(name: string, role: string, member: string, isGiven: boolean): Promise<void> {
    const { roles = {} } = await this.repository(name);
    const others = (roles[role] ?? []).filter((one) => one !== member);
    this.roles.set(name, { ...roles, [role]: isGiven ? [...others, member] : others });
  }

  /** Some repository's settings, or its rules too, may have changed. */
  forget(what: 'settings' | 'rules'): void {
    this.details.clear();
    this.mayHaveOwnRules ||= what === 'rules';
  }

  private plain<T>(data: T): T {
    return JSON.parse(this.names.plain(JSON.stringify(data))) as T;
  }

  private asWritten({ rules, ...repository }: Repository): Repository {
    return { ...this.plain(repository), rules: rules && new Map(this.plain([...rules])) };
  }

  /** If the site has a user of the written name, it is they who would have been meant. */
  private personAsWritten(site: Site, person: Person): Person {
    if (person.isPublic) return person;
    const written = this.plain(person);
    const listed = site.people.find(({ name }) => name === written.name);
    return withGroups(site, { ...(listed ?? written), joined: written.joined });
  }

  private detailsOf(site: Site, name: string): Promise<Details> {
    const details = cached(this.details, name, () => this.read(site, name));
    details.catch(() => this.details.delete(name));
    return details;
  }

  private async read({ ownRulesFile }: Site, repository: string): Promise<Details> {
    const { server } = this.target;
    const state = this.ledger.stateOf('repository', this.names.plain(repository));
    if (!server.settingsOf || state === 'gone') return {};
    const mayHaveRules = ownRulesFile && (this.mayHaveOwnRules || state !== 'present');
    const [settings, fetched] = await Promise.all([
      server.settingsOf(this.admin, repository),
      mayHaveRules
        ? fetchFiles(server, this.admin, {
            repository,
            ref: ownRulesFile.ref,
            scratch: scratchFolder(),
          })
        : undefined,
    ]);
    return settings ? { settings, rules: fetched?.files } : {};
  }
}
