import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { commitFiles, git, readTree } from '../../sandbox/git';
import { makeGitDirectory, refsIn } from '../../system/git-directory';
import { ObjectReader } from '../../system/git-reader';
import type { Config } from '../facts';
import {
  ADMIN_REF,
  HEAD,
  MAIN_RULES,
  newConfig,
  NO_OWNER,
  PROJECT_CONF,
  type Tree,
} from '../vocabulary';
import { formatClod, gatherLists, parseClod, type Settings } from './clod';
import type { LaceRuling } from './ruling';

const OLD_KEYS = ['owner', 'head', 'description'];

/** A bare repository, with the settings and rules that its admin ref holds. */
export class Repository {
  /** The files of the admin ref. */
  tree: Tree = new Map();
  settings: Settings = new Map();
  isExported = false;
  /** Why it is exported, or is not. */
  publicRuling?: LaceRuling;

  constructor(
    public name: string,
    public directory: string,
  ) {}

  create(owner: string): void {
    makeGitDirectory(this.directory, true, 'sha1');
    this.resetAdminRef(owner);
  }

  async configure(settings: Settings, message: string): Promise<void> {
    const head = settings.get(HEAD);
    if (head && head !== this.settings.get(HEAD)) {
      await git(this.directory, ['symbolic-ref', '--', 'HEAD', head]);
    }
    await this.commit(new Map([[PROJECT_CONF, formatClod(settings)]]), message);
  }

  /** Writes these files on the admin ref, and keeps the others. */
  async commit(tree: Tree, message: string): Promise<void> {
    const id = this.idOf(ADMIN_REF) ?? '';
    const parent = { id, files: await new ObjectReader(this.directory).files(id) };
    commitFiles(this.directory, ADMIN_REF, { tree, message, parent });
    this.adopt(new Map([...this.tree, ...tree]));
  }

  /** Reads the admin ref again after a push. One that was deleted starts afresh. */
  async reload(): Promise<void> {
    const id = this.idOf(ADMIN_REF);
    if (id) this.adopt(await readTree(this.directory, id));
    else this.resetAdminRef(NO_OWNER);
  }

  idOf(ref: string): string | undefined {
    return refsIn(this.directory).get(ref);
  }

  moveTo(name: string, directory: string): void {
    mkdirSync(dirname(directory), { recursive: true });
    renameSync(this.directory, directory);
    Object.assign(this, { name, directory });
  }

  /** git daemon and cgit serve a repository only while it has this marker. */
  setExported(exported: boolean): void {
    this.isExported = exported;
    const marker = join(this.directory, 'git-daemon-export-ok');
    if (exported) writeFileSync(marker, '');
    else rmSync(marker, { force: true });
  }

  get config(): Config {
    return configOf(this.settings);
  }

  private resetAdminRef(owner: string): void {
    const tree = new Map([
      [PROJECT_CONF, formatClod(new Map(Object.entries(newConfig(owner))))],
      [MAIN_RULES, '-- Empty Ruleset\n'],
    ]);
    commitFiles(this.directory, ADMIN_REF, { tree, message: 'Initial configuration' });
    this.adopt(tree);
  }

  private adopt(tree: Tree): void {
    this.settings = projectSettings(tree);
    this.tree = tree;
    writeFileSync(
      join(this.directory, 'description'),
      `${this.settings.get('project.description') ?? ''}\n`,
    );
  }
}

/** Reads an admin ref's project.conf, with the old undotted keys under their new names. */
export function projectSettings(tree: Tree): Settings {
  const settings = parseClod(tree.get(PROJECT_CONF) ?? '', `${ADMIN_REF}:${PROJECT_CONF}`);
  return new Map(
    [...settings].map(([key, value]) => [OLD_KEYS.includes(key) ? `project.${key}` : key, value]),
  );
}

export const configOf = (settings: Settings): Config => Object.fromEntries(gatherLists(settings));

/** Gitano cleans a name rather than refuse it. No `..` survives, so no name leaves the root. */
export function cleanName(name: string): string {
  const parts = name
    .replace(/\s/g, '')
    .split('/')
    .map((part) => part.replace(/^\.+/, ''));
  return parts
    .filter(Boolean)
    .join('/')
    .replace(/\.git$/, '');
}
