// Reads the rows in which perl/oracle.pl gives Gitolite's tables.
import { cached } from '../../model/lists';
import { emptyTables, rolesIn, type Tables } from '../conf/tables';

export function tablesIn(rows: string[][]): Tables {
  const tables = { ...emptyTables(), folders: foldersIn(rows) };
  for (const [label, name = '', ...fields] of rows) {
    const [order, first = '', second = '', who = ''] = fields;
    const paragraph = (): NonNullable<ReturnType<Tables['paragraphs']['get']>> =>
      cached(tables.paragraphs, name, () => ({ rules: [], settings: [] }));
    if (label === 'rule')
      paragraph().rules.push({ order: Number(order), perm: first, refex: second, who });
    if (label === 'setting')
      paragraph().settings.push({ order: Number(order), key: first, value: second });
    if (label === 'plain') tables.plain.add(name);
    if (label === 'member') tables.groupsOf.set(name, fields);
    if (label === 'group line') tables.groupLines.push({ group: name, members: fields });
  }
  return tables;
}

export function foldersIn(rows: string[][]): Tables['folders'] {
  const folders: Tables['folders'] = new Map();
  for (const [label, name = '', creator = '', templates = '', ...roles] of rows) {
    if (label !== 'repository') continue;
    const groups = templates.match(/\S+/g)?.map((one) => one.replace(/^@?/, '@')) ?? [];
    folders.set(name, { creator, templates: groups, roles: rolesIn(roles) });
  }
  return folders;
}
