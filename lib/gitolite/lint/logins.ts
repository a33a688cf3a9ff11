// Where the keys in keydir and the names in the conf do not fit together.

import { posix } from 'node:path';
import { finding, topOf, type Finding } from '../../model/finding';
import { whyLockedOut, type KeyFile } from '../../model/keys';
import { lintKeys, saysAside } from '../../model/lint-keys';
import type { Files, Person, Verdict } from '../../model/question';
import { didYouMean } from '../../model/suggest';
import { flawOf, readPublicKey } from '../../sandbox/doors/public-key';
import { expand, keyHolder, MAIN_CONF } from '../conf/statements';
import { keysByName } from '../keys';
import type { GitoliteSite } from '../site';
import { ADMIN_REPOSITORY } from '../site/names';
import type { WrittenConf } from './conf';
import { letsCreatorCreate } from './lines';

interface Surroundings {
  /** Names in rules that are not people: roles, and the public. */
  notPeople: string[];
  /** A GROUPLIST_PGM may put anybody in a group. */
  hasProgram: boolean;
}

export function lintLogins(
  conf: WrittenConf,
  { reading: { tables } }: GitoliteSite,
  keys: KeyFile[],
  { notPeople, hasProgram }: Surroundings,
): Finding[] {
  const named = new Set([
    ...tables.groupsOf.keys(),
    ...conf.rules.flatMap(({ users }) => users),
    ...[...tables.folders.values()].flatMap(({ roles }) => roles.map(([, member]) => member)),
  ]);
  const mayBeMeant = hasProgram || conf.rules.some(letsCreatorCreate);
  function ifUnnamed({ user }: KeyFile): string | undefined {
    if (mayBeMeant || named.has(user)) return undefined;
    const [short = ''] = user.split('@');
    return named.has(short)
      ? `, and not as ${short}, since the part after the @ has a dot; if it is ${short}'s, rename it without one`
      : `, yet may do all that @all may${didYouMean(user, named) || '; remove the key, or name its owner in the conf'}`;
  }
  return [
    ...lintKeys(keys.map(withOtherOrder), { labelsOf, ifUnnamed }),
    ...misnamed(conf.files),
    ...keyless(conf, keys, notPeople),
  ];
}

/** Its folders, and `laptop` in `ann@laptop.pub`. */
const labelsOf = ({ file, user }: KeyFile): string[] => [
  ...file.split('/').slice(1, -1),
  posix.basename(file, '.pub').slice(user.length),
];

/** Gitolite runs `sort`, whose order depends on the server's locale. */
function withOtherOrder(one: KeyFile): KeyFile {
  const letters = ({ file }: KeyFile): string => file.toLowerCase().replace(/[^a-z\d]/g, '');
  return one.problem && one.copyOf && letters(one) < letters(one.copyOf)
    ? { ...one, problem: `${one.problem} (in a locale other than C, ${one.user} may come first)` }
    : one;
}

/** Keys in keydir that Gitolite does not look at. */
function misnamed(files: Files): Finding[] {
  return [...files].flatMap(([file, text]) => {
    if (!file.startsWith('keydir/') || keyHolder(file) !== undefined) return [];
    const { what, cure } = flawOf(text);
    if (what.includes('private')) return finding(topOf(file), 'bad-key', `it ${what}; ${cure}`);
    if (!readPublicKey(text) || file.split('/').some(saysAside)) return [];
    const message = 'its name does not end in .pub, so Gitolite skips it; rename it, or remove it';
    return finding(topOf(file), 'idle-key', message);
  });
}

/** A checkout with no keys at all is taken for a part of a site. */
function keyless(conf: WrittenConf, keys: KeyFile[], notPeople: string[]): Finding[] {
  if (keys.length === 0) return [];
  const holders = new Set([...keys.map(({ user }) => user), ...notPeople]);
  const byFileName = new Map(keys.map((one) => [posix.basename(one.file, '.pub'), one]));
  const people = new Set(
    expand([...new Set(conf.rules.flatMap(({ users }) => users))], conf.groups),
  );
  function hintFor(user: string): string {
    const [filed, [short = '']] = [byFileName.get(user), user.split(/@(?=[^.]+$)/)];
    const cure = `name it ${user.replace('@', '-')}, here and in keydir`;
    if (filed)
      return `: Gitolite drops what follows the @ unless it has a dot, so ${filed.file} belongs to ${short}, and this name reaches nobody; ${cure}`;
    if (short !== user) return `: Gitolite would read keydir/${user}.pub as ${short}'s; ${cure}`;
    if (conf.groups.has(`@${user}`)) return `; did you mean @${user}?`;
    const role = '; if it is a role, set ACL_GITOLITE_RC to the rc file that has it';
    return didYouMean(user, holders) || (/^[A-Z]+$/.test(user) ? role : '');
  }
  return conf.statements.flatMap((line) =>
    (line.kind === 'rule' ? line.users : line.kind === 'group' ? line.members : [])
      .filter((user) => !user.startsWith('@') && !holders.has(user) && people.delete(user))
      .map((user) => {
        const hint = hintFor(user);
        const message = `${user} has no key in keydir${hint || `; whoever is given keydir/${user}.pub gets these rights`}`;
        const cause = hint.replace(/[\w@.-]+\?$/, '') || 'no key';
        return conf.finding({ ...line, word: user }, 'no-key', message, {
          cause,
          example: { user },
        });
      }),
  );
}

/** Somebody who can log in must be able to push a change to the conf. Each person has a verdict on that. */
export function lockOut(
  conf: WrittenConf,
  keys: KeyFile[],
  people: Person[],
  verdicts: Verdict[],
): Finding[] {
  const able = people.filter(({ joined = [] }, at) => joined.length === 0 && verdicts[at]?.allowed);

  const byUser = keysByName(keys);
  const whyNot = ({ name }: Person): string | undefined =>
    byUser.has(name) ? whyLockedOut(byUser.get(name)) : `keydir has no such key`;
  // With a key that Gitolite stops at, the keys in force are not these.
  const areKeysKnown = keys.length > 0 && !keys.some(({ isFatal }) => isFatal);
  if (able.some((one) => !areKeysKnown || !whyNot(one))) return [];

  const named = able.filter(({ isNew }) => !isNew);
  const why =
    named.length > 0
      ? `only ${named.map(({ name }) => name).join(', ')} may push to it, and ${[...new Set(named.map(whyNot))].join('; ')}`
      : 'nobody may push a change to its conf';
  const barrier = verdicts.find(({ allowed, reason }) => !allowed && reason)?.decidedBy ?? '';
  const place =
    (able.length > 0 ? undefined : conf.ruleAt(barrier)) ??
    conf.statements.find((line) => line.kind === 'repo' && line.names.includes(ADMIN_REPOSITORY));
  const message = `this locks every administrator out of ${ADMIN_REPOSITORY}: ${why}; only a login on the server could undo it`;
  const example = { repository: ADMIN_REPOSITORY, user: named[0]?.name };
  return [conf.finding(place ?? topOf(MAIN_CONF), 'lock-out', message, { example })];
}
