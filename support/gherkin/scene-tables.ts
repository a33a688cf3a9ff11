// Reads the tables that set a scene. A row or a column that would have no effect is refused.
import { Broken } from '../errors';

type Settings = [key: string, value: string][];

export function readPeople(table: string[][]): [user: string, groups: string[]][] {
  const [[, groups = 'groups', extra], rows] = headed(
    table,
    /\b(name|user|username|who|person|people|login|account|member|groups)s?\b/i,
    '| name | groups |',
  );
  const ignored =
    /gro?up|team|role|member|belong|^(is )?in$/i.test(groups) && !/\bnot?\b/i.test(groups)
      ? extra
      : groups;
  if (ignored !== undefined)
    throw new Broken(
      `The column "${ignored}" would be ignored or misread. This table is | name | groups |, with commas between a person's groups.`,
    );
  return rows.map(([user = '', names = '']) => [user, names.match(/[^\s,]+/g) ?? []]);
}

export function readRepositories(table: string[][]): [name: string, settings: Settings][] {
  const [[, ...keys], rows] = headed(
    table,
    /^(name|path|(repo|repos|repository|repositories|project)( name)?)( \||$)/i,
    '| name | project.owner |',
  );
  checkKeys(keys, 'column');
  return rows.map(([name = '', ...values]) => [
    name,
    keys.map((key, index) => [key, values[index] ?? '']),
  ]);
}

export function readSettingRows(table: string[][]): Settings {
  if (table[0]?.length !== 2)
    throw new Broken(
      `This table has ${table[0]?.length} columns, but each row must be one setting and its value, as in | project.owner | ann |. A list takes a row for each item.`,
    );
  checkKeys(
    table.map(([key = '']) => key),
    'row',
  );
  return table as Settings;
}

function headed(
  [headings = [], ...rows]: string[][],
  first: RegExp,
  example: string,
): [string[], string[][]] {
  if (!first.test(headings.join(' | ')))
    throw new Broken(
      `The first row, | ${headings.join(' | ')} |, would be taken for headings. Put a row such as ${example} above it.`,
    );
  if (rows.length === 0)
    throw new Broken('This table has headings, and no row. Add one below them.');
  return [headings, rows];
}

/** A key that ends in `.*` adds to a list, and so may come again. */
function checkKeys(keys: string[], part: 'row' | 'column'): void {
  if (keys.includes(''))
    throw new Broken(`A ${part} names no setting. Name one, or remove the ${part}.`);
  const twice = keys.find((key, index) => !key.endsWith('.*') && keys.indexOf(key) < index);
  if (twice)
    throw new Broken(`Two ${part}s set ${twice}, so the first would have no effect. Remove one.`);
}
