import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ADMIN_REF, MAIN_RULES, repositoryFacts, type Tree } from '../../lace/gitano';
import type { Facts } from '../../lace/match';
import { formatClod, gatherLists, parseClod, type Settings } from './clod';
import { applyChanges, commit, git, readTree, startRef } from './git';
import type { LaceRuling } from './ruling';

const PROJECT_CONF = 'project.conf';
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
    // All that `git init --bare` would make, without the process.
    for (const folder of ['objects', 'refs'])
      mkdirSync(join(this.directory, folder), { recursive: true });
    writeFileSync(join(this.directory, 'HEAD'), 'ref: refs/heads/master\n');
    writeFileSync(join(this.directory, 'config'), '[core]\n\tbare = true\n');
    this.resetAdminRef(owner);
  }

  async configure(settings: Settings, message: string): Promise<void> {
    const changes = { [PROJECT_CONF]: formatClod(settings) };
    const head = settings.get('project.head');
    if (head && head !== this.settings.get('project.head')) {
      await git(this.directory, ['symbolic-ref', '--', 'HEAD', head]);
    }
    await commit(this.directory, ADMIN_REF, { changes, message });
    this.adopt(applyChanges(this.tree, changes));
  }

  /** Reads the admin ref again after a push. One that was deleted starts afresh. */
  async reload(): Promise<void> {
    const exists = await git(this.directory, ['for-each-ref', ADMIN_REF]);
    if (exists) this.adopt(await readTree(this.directory, ADMIN_REF));
    else this.resetAdminRef('gitano/nobody');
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

  facts(): Facts {
    return { ...repositoryFacts(this.name), ...settingsFacts(this.settings) };
  }

  private resetAdminRef(owner: string): void {
    const settings = {
      'project.head': 'refs/heads/master',
      'project.description': '',
      'project.owner': owner,
    };
    const tree = new Map([
      [PROJECT_CONF, formatClod(new Map(Object.entries(settings)))],
      [MAIN_RULES, '-- Empty Ruleset\n'],
    ]);
    startRef(this.directory, ADMIN_REF, tree, 'Initial configuration');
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

/** A repository's settings as the rules see them. */
export function settingsFacts(settings: Settings): Facts {
  const config = [...gatherLists(settings)].map(
    ([key, value]) => [`config/${key.replaceAll('.', '/')}`, value] as const,
  );
  return { ...Object.fromEntries(config), owner: settings.get('project.owner') };
}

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
