// Claims that one of git's settings, or an option, defeats.
import { test } from 'node:test';
import { keydir } from '../../rig/keys';
import { checkOnSites } from '../../rig/sites';

const untrue = (steps, how) => [steps, new RegExp(`^WrongVerdict[^]*${how}`)];
const noVerdict = (steps, cause) => [steps, new RegExp(`^Broken[^]*No verdict[^]*${cause}`)];
const site = (conf, features = '', settings = '') => ({
  'conf/gitolite.conf': `repo gitolite-admin\n RW+ = boss\n${conf}\n`,
  ...keydir('boss', 'ann', 'bob'),
  'gitolite.rc': `%RC = (GIT_CONFIG_KEYS => '.*', ROLES => { READERS => 1 }, ${settings}
    ENABLE => [qw(info perms git-config ${features})]); 1;`,
});
const KEEPS = "ann can't delete any branch in";

test('a setting is read as git reads it', (t) =>
  checkOnSites(t, [
    [
      site(`repo base cased two\n RW+ = ann\n config receive.denyDeletes = true
repo cased\n config receive.denydeletes = false
repo two\n config receive.denyDeletes = 2
repo zero\n RW = ann\n config core.hooksPath = 0
repo shut\n RW = ann\n config core.useReplaceRefs = 0`),
      [[`${KEEPS} base and two`, "ann can't force-push any branch in shut"]],
      untrue([`${KEEPS} base`, `${KEEPS} cased`], 'ann can delete'),
      noVerdict(`${KEEPS} zero`, 'core.hooksPath'),
    ],
  ]));

test('a file of further settings could take the update hook out', (t) => {
  const conf = 'repo app\n RW = ann\n R = bob\n config include.path = ../shared.gitconfig';
  return checkOnSites(t, [
    [
      site(conf),
      untrue(`${KEEPS} app`, 'include.path'),
      ["bob can't start a push to app using ssh"],
    ],
    [site(`${conf}\n# gitano-acl: harmless include.path`), [`${KEEPS} app`]],
    [
      site(
        `${conf}\n config includeIf.gitdir:/.path = ../other\n# gitano-acl: harmless include.path`,
      ),
      untrue(`${KEEPS} app`, 'harmless includeIf.gitdir:/.path'),
    ],
  ]);
});

test('a repository that refers to another can use its objects', (t) =>
  checkOnSites(t, [
    [
      site(
        'repo secret other\n RW+ = ann\nrepo forks/..*\n C = bob\n RW+ = CREATOR\n option reference.repo = secret',
        '',
        "POST_CREATE => ['post-compile/create-with-reference'],",
      ),
      untrue("bob can't read secret", 'create-with-reference'),
      ["bob can't read other"],
    ],
  ]));

test('a group that only the server fills may have a role by default', (t) =>
  checkOnSites(t, [
    [
      site(
        '# gitano-acl: harmless GROUPLIST_PGM\nrepo w/..*\n C = ann\n R = READERS\n option default.roles-1 = READERS @directory',
        'set-default-roles',
        "GROUPLIST_PGM => 'groups',",
      ),
      untrue("as things stand, bob can't read w/*", '@directory'),
    ],
  ]));

test('"can" is not proved past a hook or a VREF that is not run, or for another server', (t) =>
  checkOnSites(t, [
    [
      site('repo app\n RW = ann\n option hook.pre-receive = refuse-all'),
      noVerdict('ann can create any branch in app', 'pre-receive'),
    ],
    [
      site('@devs = ann bob\nrepo app\n RW = @devs\n - VREF/house-style = bob'),
      noVerdict('@devs can create any branch in app', 'house-style'),
    ],
    [
      { ...site('repo app\n RW = @all', 'Mirroring', "HOSTNAME => 'a',"), ...keydir('server-b') },
      noVerdict('everyone can create any branch in app', 'another server'),
      ['ann and bob can create any branch in app'],
    ],
  ]));

test('an alias may only name the new place, or end in .git', (t) =>
  checkOnSites(t, [
    [
      site(
        'repo secret old/x\n R = ann\nrepo app\n R = bob',
        'Alias',
        "REPO_ALIASES => { 'secret-moved' => '301/app', 'old/app' => 'app.git' },",
      ),
      ["bob can't read secret*"],
      untrue("bob can't read old/*", 'an alias'),
    ],
  ]));
