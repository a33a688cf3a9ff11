// Finds Gitolite, and gives it a private home.

import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import type { SiteOptions } from '../../model/site';
import { rcFileOf } from './site-rc';

/** The settings' own names, so that `readSettings()` will do. */
export interface GitoliteOptions extends Pick<
  SiteOptions,
  'snapshot' | 'repositories' | 'isInForce' | 'hasAllKeys'
> {
  /** The files are a live server's. */
  mayLackEngine?: boolean;
  /** A Gitolite source tree. By default the installed one is used. */
  gitolite?: string;
  /** The site's .gitolite.rc. */
  gitoliteRc?: string;
  /** A folder of the site's own VREFs, which may be run. */
  gitoliteVrefs?: string;
  /** Where the private folder is made. By default, the temporary folder. */
  parent?: string;
  /** git will be run on its repositories. */
  isServed?: boolean;
}

/** Otherwise one is assumed. */
export const knowsRc = ({ gitoliteRc, snapshot }: GitoliteOptions): boolean =>
  (gitoliteRc ?? snapshot?.rc) !== undefined;

/** The suite's administrator, whom no conf names. */
export const ADMIN = 'gitano-acl-admin';

const PLACES = ['share/gitolite3', 'share/gitolite', 'lib/gitolite', 'libexec/gitolite'].flatMap(
  (place) => [`/usr/${place}`, `/usr/local/${place}`],
);
const PERL = join(__dirname, 'perl');
// Otherwise git, and not the rules, would decide whether master can be deleted.
const GIT_CONFIG =
  '[receive]\ndenyDeleteCurrent = ignore\nautoGc = false\n[init]\ndefaultBranch = master\n[safe]\nbareRepository = all\n';

export class NotInstalled extends Error {}

export interface Home {
  folder: string;
  /** Gitolite's copy of the admin files. */
  adminBase: string;
  repositoryRoot: string;
  /** Where gitolite-shell and the shipped VREFs are. */
  programs: string;
  /** What Gitolite's programs need, to run in this home. */
  env: Record<string, string | undefined>;
}

/** A new, empty folder for a home. */
export function privateFolder(options: GitoliteOptions): string {
  const parent = realpathSync(options.parent ?? tmpdir());
  // Gitolite's scripts do not quote their paths.
  return mkdtempSync(join(/^[\w/.@+-]+$/.test(parent) ? parent : '/tmp', 'gitano-sandbox-'));
}

export function makeHome(folder: string, options: GitoliteOptions): Home {
  const programs = findGitolite(options.gitolite);
  const [adminBase, repositoryRoot] = [join(folder, '.gitolite'), join(folder, 'repositories')];
  for (const path of [adminBase, repositoryRoot, join(folder, 'local')])
    mkdirSync(path, { recursive: true });
  copyFileSync(join(PERL, 'gitolite.rc'), join(folder, '.gitolite.rc'));
  if (options.gitoliteRc) copyFileSync(options.gitoliteRc, join(folder, 'site.rc'));
  else if (options.snapshot?.rc)
    writeFileSync(join(folder, 'site.rc'), rcFileOf(options.snapshot.rc));
  if (options.gitoliteVrefs) symlinkSync(options.gitoliteVrefs, join(folder, 'local', 'VREF'));
  writeFileSync(join(folder, '.gitconfig'), GIT_CONFIG);
  const env = {
    HOME: folder,
    PATH: process.env.PATH,
    LC_ALL: 'C',
    GIT_CONFIG_NOSYSTEM: '1',
    GIT_CONFIG_GLOBAL: join(folder, '.gitconfig'),
    GIT_DEFAULT_HASH: 'sha1',
    GIT_DEFAULT_REF_FORMAT: 'files',
    GIT_ALLOW_PROTOCOL: 'file',
    GL_BINDIR: programs,
    GL_LIBDIR: join(programs, 'lib'),
    GL_LOGFILE: '/dev/null',
    PERL5LIB: [PERL, join(programs, 'lib')].join(delimiter),
    PERL5OPT: '-MGitolite::Sandbox',
    SANDBOX_ADMIN: ADMIN,
    SANDBOX_COMMANDS: options.snapshot?.commands?.join(' '),
    SANDBOX_IS_SERVED: options.isServed ? '1' : undefined,
  };
  return { folder, adminBase, repositoryRoot, programs, env };
}

function findGitolite(tree: string | undefined): string {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'gitolite'))
    .filter((path) => existsSync(path))
    .map((path) => dirname(realpathSync(path)));
  const places = tree ? [join(tree, 'src'), tree] : [...onPath, ...PLACES];
  const found = places.find((place) => existsSync(join(place, 'gitolite-shell')));
  if (found) return realpathSync(found);
  throw new (tree ? Error : NotInstalled)(
    `${tree ? `ACL_GITOLITE names ${tree}, which has no src/gitolite-shell` : 'Gitolite is not installed'}. ` +
      'Install it (on Debian: apt-get install gitolite3), or set ACL_GITOLITE to a clone of https://github.com/sitaramc/gitolite.',
  );
}
