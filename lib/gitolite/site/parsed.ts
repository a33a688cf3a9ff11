// Gitolite's tables from the parser alone, for a live run on a machine without Gitolite. A test holds
// them to those that Gitolite compiles.

import { posix } from 'node:path';
import { cached } from '../../model/lists';
import type { Files } from '../../model/question';
import { fullRefex, keyHolder, readConf, type RepoLine, type Statement } from '../conf/statements';
import { emptyTables, isPlainName, rolesIn, type Paragraph } from '../conf/tables';
import { isConf } from '../engine/admin-files';
import { assumedFor } from '../engine/assumed-rc';
import type { Compilation } from '../engine/oracle';
import type { RuleLine } from '../engine/trace';
import { ADMIN_REPOSITORY, perlMatches } from './names';

const FEATURES = [
  'git-config',
  'daemon',
  'gitweb',
  'from-options',
  'set-default-roles',
  'create',
  'perms',
  'D',
];
const LETTER_OPTIONS = { DELETE_IS_D: /D/, CREATE_IS_C: /RW.*C/, MERGE_CHECK: /M/ };

export function readWithoutGitolite(files: Files): Omit<Compilation, 'keys'> {
  const assumed = assumedFor(files, true);
  const roles = [
    'READERS',
    'WRITERS',
    ...assumed.flatMap((one) => /^role (.*)/.exec(one)?.[1] ?? []),
  ];
  const tables = emptyTables();
  const places = new Map<string, RuleLine>();
  /** Each group's members, and the subconf that added each. */
  const groups = new Map<string, Map<string, string | undefined>>();
  const expand = (names: string[]): string[] =>
    names.flatMap((name) =>
      groups.has(name) ? [...(groups.get(name)?.keys() ?? [])].sort() : name,
    );
  function addToGroup(group: string, members: string[], subconf?: string): void {
    tables.groupLines.push({ group, members });
    const added = expand(members);
    const own = cached(groups, group, () => new Map<string, string | undefined>());
    for (const member of added) if (!own.has(member)) own.set(member, subconf);
  }
  /** A subconf may speak only of the repositories that the main conf gives it. */
  function allowed(name: string, subconf?: string): string[] {
    const given = [...(groups.get(`@${subconf}`) ?? [])].flatMap(([member, by]) =>
      by ? [] : member,
    );
    if (
      !subconf ||
      [subconf, `@${subconf}`].includes(name) ||
      given.some((one) => perlMatches(`^${one}$`, name))
    )
      return [name];
    return groups.has(name) ? expand([name]).flatMap((one) => allowed(one, subconf)) : [];
  }

  if (assumed.includes('sugar keysubdirs-as-groups'))
    for (const path of files.keys()) {
      const [holder, folder] = [keyHolder(path), posix.basename(posix.dirname(path))];
      if (holder && folder !== 'keydir') addToGroup(`@${folder}`, [holder]);
    }

  let [order, current]: [number, string[]] = [0, []];
  const paragraphs = (): Paragraph[] =>
    current.map((name) => cached(tables.paragraphs, name, () => ({ rules: [], settings: [] })));
  function set(key: string, value: string): void {
    order++;
    for (const { settings } of paragraphs()) settings.push({ order, key, value });
  }
  function follow(line: Exclude<Statement, RepoLine>): void {
    if (line.kind === 'group') addToGroup(line.name, line.members, line.subconf);
    if (line.kind === 'config') set(line.key, line.value);
    if (line.kind !== 'rule') return;
    for (const refex of line.refexes.length > 0
      ? expand(line.refexes).map(fullRefex)
      : ['refs/.*']) {
      for (const user of line.users) {
        const who = user === 'CREATOR' || roles.includes(user) ? `@${user}` : user;
        places.set(String(++order), line);
        for (const { rules } of paragraphs()) rules.push({ order, perm: line.perm, refex, who });
      }
    }
    for (const [option, letter] of Object.entries(LETTER_OPTIONS))
      if (letter.test(line.perm)) set(`gitolite-options.${option}`, '1');
  }
  for (const line of readConf(files)) {
    if (line.kind === 'repo') current = line.names.flatMap((name) => allowed(name, line.subconf));
    else follow(line);
  }

  for (const [group, members] of groups)
    for (const member of members.keys()) cached(tables.groupsOf, member, () => []).push(group);
  const named = [...tables.paragraphs].flatMap(([name, { rules }]) =>
    rules.length > 0 ? expand([name]) : name,
  );
  for (const name of [ADMIN_REPOSITORY, ...named.filter(isPlainName)])
    tables.folders.set(name, { creator: '', roles: [], templates: [] });
  for (const name of tables.paragraphs.keys()) if (tables.folders.has(name)) tables.plain.add(name);
  for (const { names, templates, lines } of templatesIn(files))
    for (const name of expand(names).filter(isPlainName))
      tables.folders.set(name, {
        creator: tables.folders.get(name)?.creator ?? ADMIN_REPOSITORY,
        roles: rolesIn(lines),
        templates,
      });
  return { tables, places, rc: { version: '', roles, leftOut: [], features: FEATURES } };
}

/** The paragraphs of `template-data` blocks, such as `repo shop = base` with its lines of roles. */
export function templatesIn(
  files: Files,
): { names: string[]; templates: string[]; lines: string[] }[] {
  const text = [...files]
    .flatMap(([path, own]) => (isConf(path) && path.startsWith('conf/') ? own : []))
    .join('\n');
  const data = text.match(/^=begin template-data$[^]*?^=end$/gm)?.join('\n') ?? '';
  return data
    .replace(/^\s*#.*|^=.*|\\\n/gm, '')
    .split(/^\s*repo\s/m)
    .flatMap((paragraph) => {
      const [head = '', ...lines] = paragraph.split('\n').filter((line) => line.includes('='));
      const [names = [], templates = []] = head
        .split('=')
        .map((side): string[] => side.match(/\S+/g) ?? []);
      return lines.length > 0
        ? { names, templates: templates.map((one) => one.replace(/^@?/, '@')), lines }
        : [];
    });
}
