// A server's files need not be what it enforces: it may have refused them, or never have been told of an edit.

import { groupBy, unique } from '../../model/lists';
import type { Files } from '../../model/question';
import { MAIN_CONF } from '../conf/lines';
import { keyHolder } from '../conf/statements';
import type { Tables } from '../conf/tables';
import { readWithoutGitolite } from '../site/parsed';

const RECOMPILED =
  "The server's conf files may not be what it last compiled, so its rules in force are shown as it compiled them.";

/** The server's conf files if they say what it compiled, and otherwise one that does. */
export function confInForce(
  files: Files,
  compiled: Tables,
  roles: string[],
): { files: Files; gap?: string } {
  const written = new Map([...files].filter(([path]) => path.startsWith('conf/')));
  const conf = confOf(compiled, roles);
  if (confOf(readWithoutGitolite(files).tables, roles) === conf) return { files: written };
  return { files: new Map([[MAIN_CONF, conf]]), gap: RECOMPILED };
}

/** A conf that compiles to these tables, with a `repo` line for each rule. */
function confOf({ paragraphs, groupsOf }: Tables, roles: string[]): string {
  const nameOf = (who: string): string =>
    ['CREATOR', ...roles].some((role) => who === `@${role}`) ? who.slice(1) : who;
  const members = [...groupsOf].flatMap(([member, groups]) =>
    // Gitolite has put the members of a group in its place, unless it had none by then.
    member.startsWith('@') && member !== '@all' ? [] : groups.map((one) => `${one} = ${member}\n`),
  );
  const lines = [...paragraphs].flatMap(([name, { rules, settings }]) => [
    ...rules.map(({ order, perm, refex, who }) => ({
      order,
      name,
      text: `${perm} ${refex} = ${nameOf(who)}`,
    })),
    ...settings.map(({ order, key, value }) => ({
      order,
      name,
      text: `config ${key} = "${value}"`,
    })),
  ]);
  const ordered = groupBy(
    lines.sort((a, b) => a.order - b.order),
    ({ order }) => order,
  ).map(
    (same) =>
      `repo ${unique(same.map(({ name }) => name).sort()).join(' ')}\n    ${same[0].text}\n`,
  );
  return [...members.sort(), ...ordered].join('');
}

/** A file for each key that sshd lets in: its own in keydir, if it has one. */
export function keysInForce(files: Files, keys: string[][]): Files {
  const idOf = (user = '', text = ''): string => `${user} ${/AAAA\S+/.exec(text)?.[0]}`;
  const paths = new Map([...files].map(([path, text]) => [idOf(keyHolder(path), text), path]));
  return new Map(
    keys.map(([user, key], at) => [
      paths.get(idOf(user, key)) ?? `keydir/only-on-the-server/${user}@${at}.pub`,
      `${key}\n`,
    ]),
  );
}
