// Real Gitolite in a private folder, kept running to compile confs and to answer questions about them.

import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { KeyFile } from '../../model/keys';
import type { Repository } from '../../model/question';
import { InvalidRules } from '../../model/site';
import { textOf } from '../../system/bytes';
import { onDisk, writeFiles } from '../../system/checkout/tree';
import { start, type Child } from '../../system/child';
import { atExit } from '../../system/exit';
import { checkRoom } from '../../system/files';
import { removeFolder } from '../../system/folders';
import { snapshot } from '../../system/snapshot';
import { MAIN_CONF, readConf, type Files } from '../conf/statements';
import type { Tables } from '../conf/tables';
import { OLD_STAYS } from '../not-applied';
import { folderOf, isLegalName } from '../repositories';
import { keptOf, type Kept } from '../site/kept';
import { adminFiles, isConf } from './admin-files';
import { assumedFor } from './assumed-rc';
import { knowsRc, makeHome, privateFolder, type GitoliteOptions, type Home } from './home';
import { foldersIn, tablesIn } from './read-tables';
import { placesIn, verdictOf, type AccessCall, type AccessResult, type RuleLine } from './trace';

export type { GitoliteOptions, RuleLine, AccessCall, AccessResult };

/** Gitolite will not take a conf or a question. The message is its own. */
export class GitoliteError extends InvalidRules {}

export interface Compiled {
  /** What Gitolite warns of. */
  warnings: string[];
  /** As on a server, a repository stays when the conf no longer names it. */
  repositories: string[];
  tables: Tables;
  /** The place of each rule, by its order. */
  places: Map<string, RuleLine>;
  kept?: Kept;
}

export interface Rc {
  version: string;
  roles: string[];
  /** The features, triggers and programs of the site's rc file that are not run. */
  leftOut: string[];
  /** All that it enables, such as `daemon` and `git-config`. */
  features: string[];
  /** Those of them that are, or may be, triggers. */
  triggers?: string[];
  /** HTTP_ANON_USER. */
  httpUser?: string;
  /** OWNER_ROLENAME, whose holders can do all that a creator can. */
  ownerRole?: string;
  hostname?: string;
  /** Those whom Shell would give a shell. A `*` is anyone. */
  shellUsers?: string[];
  aliases?: Alias[];
  /** Alias puts the prefix in place of the pattern, at the start of any name. */
  prefixMaps?: [pattern: string, prefix: string][];
}

/** In a git command, Gitolite takes `name` for `target`. An empty `user` is any that no other alias names. */
export interface Alias {
  name: string;
  target: string;
  user: string;
}

/** All that a site's verdicts follow from. */
export interface Compilation extends Pick<Compiled, 'tables' | 'places' | 'kept'> {
  rc: Rc;
  keys: KeyFile[];
  /** The server itself is asked about its users. */
  isLive?: boolean;
}

/** `daemon` stands for git://, and `gitweb` for cgit, which also shows whatever has a `desc`. */
export type Published = Map<string, { daemon: boolean; gitweb: boolean; keysLeftOut: string[] }>;

export class Oracle {
  readonly home: Home;
  /** The place of each rule of the last conf that compiled, by Gitolite's number for it. */
  places = new Map<string, RuleLine>();
  private written: Files = new Map();
  private hasAdopted = false;
  /** The conf of the fork that waits for more questions, if one does. */
  private asking?: Files;
  private readonly child: Child;
  private readonly lines: AsyncIterator<string>;
  private readonly controller = new AbortController();
  private queue: Promise<unknown> = Promise.resolve();

  /** Call `stop` when done. */
  constructor(readonly options: GitoliteOptions = {}) {
    const folder = privateFolder(options);
    const remove = (): void => removeFolder(folder);
    this.controller.signal.addEventListener('abort', atExit(this.stop));
    try {
      this.home = makeHome(folder, options);
      const { signal } = this.controller;
      this.child = start('perl', [join(__dirname, 'perl', 'oracle.pl')], {
        signal,
        env: this.home.env,
      });
    } finally {
      this.controller.signal.addEventListener('abort', remove);
    }
    this.child.ended.catch(() => undefined);
    this.lines = createInterface(this.child.stdout)[Symbol.asyncIterator]();
  }

  readonly stop = (): void => {
    this.controller.abort();
  };

  /** Throws GitoliteError for a conf that Gitolite refuses, and the earlier one then stands. */
  compile(files: Files, options = this.options): Promise<Compiled> {
    return this.inTurn(async () => {
      this.write(adminFiles(files));
      if (!knowsRc(this.options))
        writeFileSync(
          join(this.home.folder, 'assumed'),
          assumedFor(files, this.options.mayLackEngine).join('\n'),
        );
      const hasTemplates = [...files].some(
        ([path, text]) => isConf(path) && /^=begin template-data$/m.test(text),
      );
      await this.adopt(options.repositories ?? []);
      const members = Object.entries(this.options.snapshot?.groups ?? {}).map(([group, users]) =>
        [`@${group}`, ...users].join(' '),
      );
      const rows = await this.exchange(['compile', hasTemplates ? '1' : '', ...members])
        .catch((error: Error) => {
          throw error instanceof GitoliteError ? located(error, files) : error;
        })
        .finally(() => checkRoom(this.home.folder));
      const ruleInfo = readFileSync(join(this.home.adminBase, 'conf', 'rule_info'), 'latin1');
      this.places = placesIn(ruleInfo, files);
      return {
        warnings: [...new Set(valuesOf(rows, 'warning'))],
        repositories: valuesOf(rows, 'repository'),
        tables: tablesIn(rows),
        places: this.places,
        kept: keptOf(options),
      };
    });
  }

  /** The repositories as they are now, wild ones among them. */
  async folders(): Promise<Tables['folders']> {
    return foldersIn(await this.inTurn(() => this.exchange(['repositories'])));
  }

  /** Each change of repository costs a file, so ask by repository. */
  ask(questions: AccessCall[]): Promise<AccessResult[]> {
    const fields = questions.flatMap(
      ({ repository, user, perm, ref, creator = '?', roles = [], groups }) => [
        repository,
        user,
        perm,
        ref,
        creator,
        roles.join(),
        groups?.join() ?? '?',
      ],
    );
    return this.inTurn(async () => {
      if (fields.length === 0) return [];
      const goesOn = this.asking === this.written;
      const rows = await (goesOn ? this.send(fields) : this.exchange(['ask'].concat(fields)));
      this.asking = this.written;
      return rows.map(([said = '', trace = ''], index) =>
        verdictOf(questions[index]?.ref ?? '', said, trace, this.places),
      );
    });
  }

  /** Opens and shuts the public doors of each repository, as the conf says. */
  async publish(): Promise<Published> {
    const rows = await this.inTurn(() => this.exchange(['publish']));
    return new Map(
      rows.map(([name = '', daemon, gitweb, ...keysLeftOut]) => [
        name,
        { daemon: daemon === '1', gitweb: gitweb === '1', keysLeftOut },
      ]),
    );
  }

  /** Makes a repository, unless it is there, and gives it this creator and just these roles. */
  stage(name: string, creator: string, roles: string[]): Promise<unknown> {
    return this.inTurn(async () => {
      await this.exchange(['stage', name, creator, ...roles]);
      return this.exchange(['publish', name]);
    });
  }

  async rc(): Promise<Rc> {
    const rows = await this.inTurn(() => this.exchange(['rc']));
    return {
      version: valuesOf(rows, 'version').join(),
      roles: valuesOf(rows, 'role'),
      leftOut: valuesOf(rows, 'left out'),
      features: valuesOf(rows, 'feature'),
      triggers: valuesOf(rows, 'trigger'),
      httpUser: valuesOf(rows, 'HTTP_ANON_USER')[0],
      ownerRole: valuesOf(rows, 'OWNER_ROLENAME')[0],
      hostname: valuesOf(rows, 'HOSTNAME')[0],
      shellUsers: valuesOf(rows, 'shell user'),
      aliases: rows.flatMap(([label, name = '', target = '', user = '']) =>
        label === 'alias' ? { name, target, user } : [],
      ),
      prefixMaps: rows.flatMap(([label, pattern = '', prefix = '']) =>
        label === 'prefix map' ? [[pattern, prefix] as [string, string]] : [],
      ),
    };
  }

  /** Gives a function that puts the conf and every repository back as they now are. */
  checkpoint(repositories?: string[]): () => void {
    const root = `${this.home.repositoryRoot}/`;
    const folders = repositories?.map((name) => `${root}${name}.git/`);
    const covers = (path: string): boolean =>
      !folders ||
      !path.startsWith(root) ||
      folders.some((one) => one.startsWith(`${path}/`) || path.startsWith(one));
    const [restore, { places, written }] = [snapshot(this.home.folder, covers), this];
    return () => {
      restore();
      Object.assign(this, { places, written });
    };
  }

  /** Puts on the disk the snapshot's repositories, once, and each that has templates from an earlier conf. */
  private async adopt(given: Repository[]): Promise<void> {
    const first = this.hasAdopted ? [] : (this.options.snapshot?.repositories ?? []);
    this.hasAdopted = true;
    const all = [...first, ...given.filter(({ templates }) => templates)];
    const fields = all
      .filter(({ name }) => isLegalName(name))
      .flatMap((repository) => {
        const { creator, templates, roles } = folderOf(repository);
        const settings = Object.entries(repository.gitSettings ?? {}).map((pair) =>
          pair.map(encodeURIComponent),
        );
        return [
          repository.name,
          creator,
          templates.join(' '),
          ...[roles, settings].map((pairs) => pairs.map((pair) => pair.join(' ')).join()),
        ];
      });
    if (fields.length > 0) await this.exchange(['adopt'].concat(fields));
  }

  private write(files: Files): void {
    const { adminBase } = this.home;
    for (const path of this.written.keys())
      if (!files.has(path)) rmSync(onDisk(adminBase, path), { force: true });
    const changed = [...files].filter(([path, text]) => this.written.get(path) !== text);
    writeFiles(
      adminBase,
      changed.map(([path, text]) => [path, Buffer.from(text, 'latin1')]),
    );
    this.written = new Map(files);
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  /** A request that gets a new fork. */
  private async exchange(fields: string[]): Promise<string[][]> {
    if (this.asking) await this.send([]);
    return this.send(fields);
  }

  private async send(fields: string[]): Promise<string[][]> {
    this.asking = undefined;
    this.child.stdin.write(`${fields.map((field) => field.replace(/[\t\n]/g, '?')).join('\t')}\n`);
    const rows: string[][] = [];
    for (let next = await this.lines.next(); next.value !== ''; next = await this.lines.next()) {
      if (next.done) {
        const [cause] = (await this.child.ended).stderr.split(
          /\n(?:Compilation failed|BEGIN failed)/,
        );
        throw new Error(`Gitolite did not start: ${cause?.replaceAll('FATAL: ', '').trim()}`);
      }
      rows.push(next.value.split('\t'));
    }
    const [error] = valuesOf(rows, '!');
    if (error !== undefined) throw new GitoliteError(error);
    return rows;
  }
}

/** Gitolite's errors quote a word, and give no place. */
function located({ message }: GitoliteError, files: Files): GitoliteError {
  const word = /'(.+)'/.exec(message)?.[1]?.replace(/^refs\/heads\//, '');
  const lines = readConf(files).filter(
    (line) => word && (line.text.includes(word) || line.included?.includes(`conf/${word}`)),
  );
  const line = lines.find(({ text }) => text.split(' ').includes(word ?? '')) ?? lines[0];
  return new GitoliteError(
    `Gitolite refuses ${line ? `${textOf(line.file)}:${line.line}` : MAIN_CONF}: ${message}. If this is pushed, ${OLD_STAYS}.`,
  );
}

function valuesOf(rows: string[][], label: string): string[] {
  return rows.flatMap(([first, value = '']) => (first === label ? value : []));
}
