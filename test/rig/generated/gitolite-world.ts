// A tiny world on a Gitolite that was set up in the ordinary way. Its own access() gives every answer.

import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { THE_PUBLIC } from './brute-force';
import { GUARDED_FILE, PEOPLE, subsetsOf } from './claims';

const ASK = `
use Gitolite::Rc; use Gitolite::Common; use Gitolite::Conf::Load; use File::Path;
my ($last, $made) = ('');
while (<STDIN>) {
  chomp; my ($repo, $creator, $roles, $user, $groups, $aa, $ref) = split /\\t/, $_, -1;
  if ("$repo $creator $roles $user $groups" ne $last) {
    $last = "$repo $creator $roles $user $groups";
    Gitolite::Conf::Load::rules('gitolite-admin', '-');
    chdir; rmtree($made) if $made;
    $made = $creator && "$rc{GL_REPO_BASE}/$repo.git";
    if ($made) {
      mkpath($made); symlink "$rc{GL_REPO_BASE}/shop.git/hooks", "$made/hooks";
      _print("$made/gl-creator", $creator); _print("$made/gl-perms", $roles =~ tr/,/\\n/r);
    }
  }
  local $ENV{GL_USER} = $user;
  Gitolite::Conf::Load::load($repo);
  local $Gitolite::Conf::Load::groups{$user} = [split /,/, $groups];
  if ($aa eq 'config') { print git_config($repo, $ref)->{$ref} ? 1 : 0; next }
  $aa = 'W' if $aa eq 'C' and not option($repo, 'CREATE_IS_C');
  $aa = '+' if $aa eq 'D' and not option($repo, 'DELETE_IS_D');
  my $said = access($repo, $user, $aa, $ref);
  print $said !~ /DENIED/ || $ref =~ /^VREF/ && $said =~ /by fallthru/ ? 1 : 0;
}
chdir; rmtree($made) if $made;`;

const GRAFT = `refs/replace/${'5'.repeat(40)}`;

/** `home` is an empty folder. */
export function gitoliteWorld(files, home) {
  const text = files.get('conf/gitolite.conf');
  const env = { PATH: process.env.PATH, HOME: home };
  const gitolite = (...args) => execFileSync('gitolite', args, { env, stdio: 'pipe' }).toString();
  for (const folder of ['.gitolite/logs', '.gitolite/conf', 'repositories'])
    mkdirSync(`${home}/${folder}`, { recursive: true });
  writeFileSync(`${home}/.gitolite/conf/gitolite.conf`, text);
  const rc = `${home}/.gitolite.rc`;
  writeFileSync(
    rc,
    "%RC = (GIT_CONFIG_KEYS => '.*', ROLES => { READERS => 1, WRITERS => 1 }, ENABLE => [qw(perms git-config daemon gitweb)]); 1;",
  );
  gitolite('compile');
  const bin = gitolite('query-rc', '-n', 'GL_BINDIR');

  const known = new Map();
  /** Runs `work` until every question that it puts has been answered. Till then it is told yes. */
  function answered(work) {
    for (;;) {
      const missing = new Set();
      const result = work(
        (...fields) => known.get(fields.join('\t')) ?? Boolean(missing.add(fields.join('\t'))),
      );
      if (missing.size === 0) return result;
      const lines = [...missing].sort();
      const said = execFileSync('perl', [`-I${bin}/lib`, '-e', ASK], {
        env: { ...env, GL_BINDIR: bin, GL_LIBDIR: `${bin}/lib` },
        input: `${lines.join('\n')}\n`,
      }).toString();
      lines.forEach((line, at) => known.set(line, said[at] === '1'));
    }
  }

  function personOf({ name, joined = [], isNew, isPublic }) {
    const lists = (group, member) =>
      text
        .match(new RegExp(`^@${group} = (.*)`, 'm'))[1]
        .split(' ')
        .includes(member);
    const isIn = (group) =>
      joined.includes(group) || lists(group, name) || (lists(group, '@devs') && isIn('devs'));
    return isPublic ? THE_PUBLIC : { name, joined, isNew, groups: ['devs', 'ops'].filter(isIn) };
  }
  const groupsOf = ({ groups }) => groups.map((group) => `@${group}`);
  const everyone = [
    ...['ann', 'bob', 'boss'].map((name) => personOf({ name })),
    ...['newcomer', 'release'].flatMap((name) =>
      subsetsOf(['devs', 'ops']).map((joined) => personOf({ name, joined, isNew: true })),
    ),
    THE_PUBLIC,
  ];

  function places(person, isOpen) {
    const makers = [
      person,
      ...everyone.filter(({ name, isNew }) => !isNew && name !== person.name),
    ].filter(({ isPublic }) => !isPublic);
    const made = makers.flatMap((maker) =>
      [`w/${maker.name}/x`, 'pub/x'].map((name) => ({ name, maker })),
    );
    const may = answered((ask) =>
      made.map(({ name, maker }) => ask(name, '', '', maker.name, groupsOf(maker), '^C', 'any')),
    );
    const holders = isOpen ? [[], [person.isPublic ? 'daemon' : person.name]] : [[]];
    const roles = holders.flatMap((READERS) => holders.map((WRITERS) => ({ READERS, WRITERS })));
    const wild = made
      .filter((_, at) => may[at])
      .flatMap(({ name, maker }) =>
        roles.map((some) => ({ name, creator: maker.name, roles: some })),
      );
    return [...['shop', 'lib/a', 'gitolite-admin'].map((name) => ({ name })), ...wild];
  }

  /** What the shell, git and the update hook make of one person's requests. */
  function effects(ask, person, { name, creator = '', roles = {} }) {
    const lines = Object.entries(roles).flatMap(([role, all]) =>
      all.map((holder) => `${role} ${holder}`),
    );
    const access = (perm, ref, user = person) =>
      ask(name, creator, lines, user.name, groupsOf(user), perm, ref);
    const isSet = (key) => access('config', key);
    function push(move, ref, paths) {
      const isRewind = move === 'force-push';
      const perm =
        { create: 'C', delete: 'D' }[move] ?? (isRewind || ref.includes('refs/tags/') ? '+' : 'W');
      const guard = { 'force-push': 'receive.denyNonFastForwards', delete: 'receive.denyDeletes' }[
        move
      ];
      if (person.isPublic || !access('W', 'any') || !access(perm, ref)) return false;
      if (guard && ref.startsWith('refs/heads/') && isSet(guard)) return false;
      return paths.length === 0 || paths.some((path) => access(perm, `VREF/NAME/${path}`));
    }
    const isPublic = () =>
      ['daemon', 'gitweb'].some((reader) => access('R', 'any', { name: reader, groups: [] }));
    return (action, ref, reach, asPublic) => {
      if (action === 'read')
        return (
          (!person.isPublic && access('R', 'any')) || ((person.isPublic || asPublic) && isPublic())
        );
      if (action === 'start-push') return !person.isPublic && access('W', 'any');
      if (action === 'edit-file')
        return ['fast-forward', 'create'].some((move) => push(move, ref, [GUARDED_FILE]));
      if (push(action, ref, reach === 'surely' ? ['a.txt', 'docs/a', 'deploy/a', '"a"'] : []))
        return true;
      if (action !== 'force-push' || reach !== 'chains') return false;
      const isGrafted =
        !ref.startsWith('refs/tags/') && push('create', GRAFT, []) && push('fast-forward', ref, []);
      return (
        (isGrafted && !isSet('core.useReplaceRefs')) ||
        (push('delete', ref, []) && push('create', ref, []))
      );
    };
  }

  const can =
    (ask) =>
    ({ person, repository, ref }, action, reach, asPublic) => {
      const mayGiveRoles = reach === 'chains' && repository.creator === person.name;
      const given = subsetsOf(['READERS', 'WRITERS']).map((roles) =>
        Object.fromEntries(roles.map((role) => [role, [person.name]])),
      );
      return [repository.roles, ...(mayGiveRoles ? given : [])].some((roles) =>
        effects(ask, person, { ...repository, roles })(action, ref, reach, asPublic),
      );
    };

  const holds = (person, { roles = {} }, role, asPublic) =>
    (roles[role] ?? []).some((holder) =>
      [
        ...(person.isPublic ? [] : [person.name, '@all', ...groupsOf(person)]),
        ...(asPublic ? ['daemon', 'gitweb', '@all'] : []),
      ].includes(holder),
    );
  return {
    text,
    rc,
    everyone,
    personOf,
    places,
    people: {
      ...PEOPLE,
      'its creator': (person, { creator }) => person.name === creator,
      '@devs except its WRITERS': (person, repository, asPublic) =>
        person.groups.includes('devs') && !holds(person, repository, 'WRITERS', asPublic),
    },
    repositories: {
      shop: ({ name }) => name === 'shop',
      'w/*': ({ name }) => name.startsWith('w/'),
      'pub/* and lib/*': ({ name }) => /^(pub|lib)\//.test(name),
      'w/* except w/<who>/*': ({ name }, person) =>
        name.startsWith('w/') && (person.isPublic || !name.startsWith(`w/${person.name}/`)),
    },
    answer: (states, work) => answered((ask) => states.map((state) => work(state, can(ask)))),
  };
}
