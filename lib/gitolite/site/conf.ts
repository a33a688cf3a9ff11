// All that is known of one version of a Gitolite site: what it compiled, its rc file and its keys.

import { basename } from 'node:path';
import { lockedOutVerdict, NO_WORKING_KEY } from '../../model/keys';
import { cached, unique } from '../../model/lists';
import { oneOf, type Language } from '../../model/logic/language';
import type { Open } from '../../model/logic/variable';
import {
  NO_ACCOUNT,
  type Files,
  type Key,
  type Mark,
  type Person,
  type Repository,
  type Verdict,
} from '../../model/question';
import { adminRefIn } from '../../model/snapshot';
import { textOf } from '../../system/bytes';
import { readConf, type ConfigLine, type Statement } from '../conf/statements';
import type { Setting } from '../conf/tables';
import { ADMIN } from '../engine/home';
import type { Compilation } from '../engine/oracle';
import { keysByName } from '../keys';
import { repositoryOf } from '../repositories';
import { Rules } from './access';
import { Bearings, type Applying, type Bearing } from './bearing';
import { harmlessIn, hookedIn, ownVrefs, unknownTriggers, unknownEnabled, VREFS } from './features';
import { programOf, type Program } from './group-program';
import { gitSettingsOf, KEPT } from './kept';
import { Members } from './members';
import { ADMIN_REPOSITORY } from './names';
import { peopleIn } from './people';

const INCLUDES = /^include(if\..*)?\.path$/i;
const CODE = /(^|\/)(VREF|hooks|triggers|commands|syntactic-sugar)\/|^local\//;

export class Conf {
  readonly people: Person[];
  readonly groups: string[];
  readonly repositories: Map<string, Repository>;
  readonly bearings: Bearings;
  readonly members: Members;
  readonly rules: Rules;
  /** Enabled, and not understood. */
  readonly unknownFeatures: string[];
  /** Those of them that could change the verdict on any request. */
  readonly unknownTriggers: string[];
  readonly program: Program;
  readonly hooked: ReturnType<typeof hookedIn>;
  private readonly keys: Map<string, Key[]>;
  private readonly accounts: Set<string>;
  private readonly harmless: string[];
  private readonly ownVrefs: string[];
  private readonly repositoryNames: string[];
  private parsed?: Statement[];

  /** `others` exist too, though the conf may not name them. */
  constructor(
    readonly files: Files,
    readonly reading: Compilation,
    others: Repository[],
  ) {
    const { tables, rc } = reading;
    const { people, groups } = peopleIn(tables, files, [...rc.roles, rc.httpUser ?? '']);
    this.keys = keysByName(reading.keys);
    this.people = people.map((person) => ({ ...person, keys: this.keys.get(person.name) ?? [] }));
    this.groups = groups;
    this.accounts = new Set([ADMIN, ...people.map(({ name }) => name)]);
    this.bearings = new Bearings(tables, reading.kept);
    this.program = programOf(files, reading);
    this.members = new Members(tables, rc, this.people, this.bearings, this.program);
    this.rules = new Rules(reading, this.bearings, this.members);
    this.unknownTriggers = unknownTriggers(rc, files);
    this.unknownFeatures = unique([...unknownEnabled(rc, files), ...this.unknownTriggers]).sort();
    this.harmless = harmlessIn(files);
    this.hooked = hookedIn(files);
    this.ownVrefs = ownVrefs([...files.keys()]);

    const own = [...tables.folders].map(([name, folder]) => repositoryOf(name, folder));
    this.repositories = new Map(
      [...others, ...own].map((one) => [one.name, this.withGroups(this.withGitSettings(one))]),
    );
    this.repositoryNames = [...this.repositories.keys()];
  }

  get statements(): Statement[] {
    return (this.parsed ??= readConf(this.files));
  }

  get adminRepository(): Repository {
    return this.repositories.get(ADMIN_REPOSITORY) as Repository;
  }

  get adminRef(): string {
    return adminRefIn(this.reading.kept?.snapshot);
  }

  /** The N of the server's version, 3.6.N. It is 0 unless a snapshot says. */
  get patchLevel(): number {
    const version = this.reading.kept?.snapshot?.versions?.gitolite ?? '';
    return Number(/3\.6\.(\d+)/.exec(version)?.[1] ?? 0);
  }

  /** The names of the repositories that exist. */
  get taken(): Language {
    return oneOf(this.repositoryNames);
  }

  withGroups(repository: Repository): Repository {
    return {
      ...repository,
      groups: [...this.bearings.of(repository).groups.keys()].map((group) => group.slice(1)),
    };
  }

  /** A later version of the site is opened with these, as the server keeps them. */
  private withGitSettings(repository: Repository): Repository {
    const gitSettings = gitSettingsOf(this.applied(this.bearings.of(repository).settings));
    return Object.keys(gitSettings).length > 0 ? { ...repository, gitSettings } : repository;
  }

  /** Those of git's settings that reach git. */
  applied<T extends Setting>(settings: T[]): T[] {
    return this.hasFeature('git-config')
      ? settings
      : settings.filter(({ order }) => order === KEPT);
  }

  /** Those that name a file of further settings, unless the server has said what they all come to. */
  includesIn(bearing: Bearing): Applying<Setting>[] {
    if (bearing.settings.length === 0 || this.reading.kept?.isInForce) return [];
    return this.applied(bearing.inForce(INCLUDES, /./)).filter(
      ({ key }) => !this.harmless.includes(key),
    );
  }

  /** The site's own code, which a server may run, and the files of settings that git may read. */
  codePaths(): string[] {
    const included = [...this.reading.tables.paragraphs.values()].flatMap(({ settings }) =>
      settings.flatMap(({ key, value }) => (INCLUDES.test(key) ? basename(value) : [])),
    );
    return [...this.files.keys()].filter(
      (path) => CODE.test(path) || included.includes(basename(path)),
    );
  }

  /** What is on its disk, if these are the rules in force. */
  marksOf({ name }: Open<Repository>): Mark[] | undefined {
    const { kept } = this.reading;
    const known = kept?.isInForce ? kept.repositories.get(name as string) : undefined;
    return known && (known.marks ?? []);
  }

  hasFeature(name: string): boolean {
    return this.reading.rc.features.includes(name);
  }

  /** Undefined for a VREF that is not understood. `limit` is its first argument. */
  vrefKind(program: string, limit?: string): (typeof VREFS)[string] {
    const isOwn = program !== 'NAME' && this.ownVrefs.includes(program);
    const isOdd =
      isOwn || !Object.hasOwn(VREFS, program) || (program === 'COUNT' && !Number(limit));
    const declared = this.harmless.includes(`VREF/${program}`) ? 'large pushes' : undefined;
    return (isOdd ? undefined : VREFS[program]) ?? declared;
  }

  /** The verdict on all that someone tries who cannot log in. */
  shutOut({ name, isNew, isPublic }: Open<Person>): Verdict | undefined {
    if (isPublic || isNew || typeof name !== 'string') return undefined;
    const { kept, rc, keys } = this.reading;
    // Where some log in over HTTP, or by other means, a user needs no key here.
    const needsKey = kept?.hasAllKeys && keys.length > 0 && !rc.httpUser;
    if (needsKey && !this.keys.has(name)) return { allowed: false, decidedBy: NO_WORKING_KEY };
    return this.accounts.has(name) ? lockedOutVerdict(this.keys.get(name)) : NO_ACCOUNT;
  }

  /** Gitolite keeps no place for a setting, so this is the line that is as far down among those of its key and value. */
  placeOf({ order, key, value }: Setting): Pick<Verdict, 'decidedBy' | 'reason'> {
    if (order === KEPT)
      return { decidedBy: "the server's own settings", reason: `${key} = ${value}` };
    const isSame = (other: { key: string; value: string }): boolean =>
      other.key === key && other.value === value;
    const place = cached(this.settingPlaces, order, () => {
      const settings = [...this.reading.tables.paragraphs.values()].flatMap((one) =>
        one.settings.filter(isSame),
      );
      const earlier = unique(settings.map((one) => one.order)).filter((other) => other < order);
      const lines = this.statements.filter((line) => line.kind === 'config').filter(isSame);
      return lines[earlier.length] ?? lines.at(-1);
    });
    return place
      ? { decidedBy: `${textOf(place.file)}:${place.line}`, reason: place.text }
      : { decidedBy: 'the conf' };
  }

  private readonly settingPlaces = new Map<number, ConfigLine | undefined>();
}
