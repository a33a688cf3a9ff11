// The names that Gitano gives to Lace: its operations, keys, reserved users and source files.
import { compile, type Rules } from './lace/compile';
import { link, type Loader } from './lace/link';
import { MASTER } from '../model/git-names';

export const ADMIN_GROUP = 'gitano-admin';
export const ADMIN_REPOSITORY = 'gitano-admin';
export const ADMIN_REF = 'refs/gitano/admin';
export const PROJECT_CONF = 'project.conf';
/** The files that mean something to Gitano on the admin ref. */
export const ADMIN_FILES = '^(project\\.conf$|rules/|hooks/)';
/** After a setting's key, these name the same setting as a list: a new item, and the first. */
export const LIST_ENDINGS = ['.*', '.i_1'];
export const OWNER = 'project.owner';
export const HEAD = 'project.head';
export const NO_OWNER = 'gitano/nobody';
export const ANONYMOUS = 'gitano/anonymous';
export const BYPASS = 'gitano-bypass';
export const MULTIMAIL = 'gitano/multimail';

/** The project.conf of a new repository. */
export const newConfig = (owner: string): Record<string, string> => ({
  [HEAD]: MASTER,
  'project.description': '',
  [OWNER]: owner,
});

const words = (text: string): string[] => text.trim().split(/\s+/);

export const BASIC_OPERATIONS = words('read write');
export const REF_OPERATIONS = words('createref updaterefff updaterefnonff deleteref');
/** These have no repository of their own, and are checked against gitano-admin. */
export const SITE_OPERATIONS = words(`
  whoami sshkey passwd useradd userdel userlist useremail username userrename
  grouplist groupshow groupadd groupdel groupadduser groupdeluser groupaddgroup groupdelgroup
  groupdescription grouprename graveyardlist graveyardrestore graveyardpurge`);
export const OPERATIONS = [
  ...BASIC_OPERATIONS,
  ...REF_OPERATIONS,
  ...words('createrepo renamerepo destroyrepo config_show config_set config_del multimail'),
  ...SITE_OPERATIONS,
];

const REF_KEYS = words(`
  ref oldsha newsha oldtype newtype oldtaggedtype newtaggedtype oldtaggedsha newtaggedsha
  oldsigned newsigned start_tree target_tree treediff/targets treediff/added treediff/deleted
  treediff/modified treediff/renamed treediff/renamedto`);
export const KEYS = [
  ...words(`
    operation user group source keytag as_user as_group as_source as_keytag owner repository
    repository/dirname repository/basename targetuser targetgroup targetgroup/prefix
    targetgroup/suffix member key value`),
  ...REF_KEYS,
];

/** Has a value only while one ref of a push is judged. */
export const isRefKey = (key: string): boolean =>
  REF_KEYS.includes(key) || /^treediff\/(old)?kind\/./.test(key);
export const isKnownKey = (key: string): boolean =>
  KEYS.includes(key) || isRefKey(key) || /^(config\/.+|repository\/\d+)$/.test(key);
const ARGUMENTS: [keys: RegExp, operations: RegExp][] = [
  [/^targetuser$/, /^user(?!list)/],
  [/^targetgroup(\/|$)/, /^group(?!list)/],
  [/^member$/, /^group(add|del)./],
  [/^(key|value)$/, /^config_(set|del)/],
];
/** For a key that only some commands fill from their arguments, whether this operation's does. */
export const isArgumentOf = (operation: string, key: string): boolean | undefined =>
  ARGUMENTS.find(([keys]) => keys.test(key))?.[1].test(operation);
export const isObjectKey = (key: string): boolean => /^(old|new)(sha|type|signed|tagged)/.test(key);

/** The setting that a key such as `config/project/owner` reads, if it reads one. */
export function settingOf(key: string): string | undefined {
  if (key === 'owner') return OWNER;
  const [, path] = /^config((?:\/[A-Za-z_]\w*)+)(?<!\/i_\d+)$/.exec(key) ?? [];
  return path?.slice(1).replaceAll('/', '.');
}

export const isTreeKey = (key: string): boolean => /_tree$|^treediff\//.test(key);
export const isListKey = (key: string): boolean =>
  /^(as_)?group$|_tree$|^treediff\/[a-z]+$/.test(key);

/** File contents by path, as in a checkout of gitano-admin or of a repository's admin ref. */
export type Tree = ReadonlyMap<string, string>;

export const MAIN_RULES = 'rules/main.lace';
export const CORE_RULES = 'rules/core.lace';
/** Under `as`, user and group are those of the person acted for, so this must come before any allow. */
export const NO_AS = `deny "Only administrators may use as" [as_user !exact ""] ![as_group exact ${ADMIN_GROUP}]`;
const ENTRY = 'global:core';
const GLOBAL = 'global:';

/** Compiles a site's rules together with one repository's own. */
export function compileSite(site: Tree, own: Tree = new Map()): Rules {
  return compile(ENTRY, loader(site, own), { fileOf });
}

/** As `compileSite`, but collects the errors. */
export function linkSite(site: Tree, own: Tree = new Map()): ReturnType<typeof link> {
  return link(ENTRY, loader(site, own), { fileOf });
}

/** Whether a file named in a trace or an error belongs to a repository rather than the site. */
export const isRepositoryFile = (file: string): boolean => file.startsWith(`${ADMIN_REF}:`);

function fileOf(name: string): string {
  return name.startsWith(GLOBAL)
    ? `rules/${name.slice(GLOBAL.length)}.lace`
    : `${ADMIN_REF}:rules/${name}.lace`;
}

function loader(site: Tree, own: Tree): Loader {
  return (name) =>
    name.startsWith(GLOBAL)
      ? site.get(fileOf(name))
      : (own.get(`rules/${name}.lace`) ?? (name === 'main' ? '' : undefined));
}
