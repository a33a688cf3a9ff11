// Features from before a claim covered roles, settings and chains of steps. Such a claim meant what it
// now means after "as things stand,", so an update puts those words before it.

import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import type { Move } from '../../model/action';
import type { Claim } from '../../model/claim';
import { Proofs } from '../../model/describe/proofs';
import { leadOf } from '../../model/describe/steps';
import { PUBLIC, type Door } from '../../model/question';
import { BadSet, NO_ONE, parsePeople, parseRefs, parseRepositories } from '../../model/sets';
import type { Site } from '../../model/site';
import { writeWhole } from '../../system/files';

const STEP = /^(\s*(?:Then|And) )(.*\S)(\s*)$/;
const MOVE = /^no one(?: except (.+))? can (fast-forward|force-push) (branch \S+) in (.+)$/;
const READ = /^anonymous can't (?:clone (.+) using (git|http)|browse (.+))$/;

/** Gives the steps that it changed. It knows only the forms that `init` wrote. */
export async function upgradeHouseRules(path: string, site: Site): Promise<string[]> {
  if (!existsSync(path)) return [];
  const [proofs, changed] = [new Proofs(site), [] as string[]];
  // Latin-1 leaves each byte of the user's own lines as it is.
  const lines = readFileSync(path, 'latin1').split('\n');
  for (const [at, line] of lines.entries()) {
    const [, keyword, step = '', end] = STEP.exec(line) ?? [];
    const claim = claimIn(step);
    if (!claim || (await proofs.scopeOf(claim)) !== 'standing') continue;
    lines[at] = `${keyword}${leadOf('standing')}${step}${end}`;
    changed.push(step);
  }
  if (changed.length > 0) writeWhole(realpathSync(path), Buffer.from(lines.join('\n'), 'latin1'));
  return changed;
}

function claimIn(step: string): Omit<Claim, 'scope'> | undefined {
  const [, others = NO_ONE, move, branch = '', where] = MOVE.exec(step) ?? [];
  const [, cloned, door = 'cgit', browsed] = READ.exec(step) ?? [];
  const repositories = where ?? cloned ?? browsed;
  if (repositories === undefined) return undefined;
  try {
    const common = { can: false, repositories: parseRepositories(repositories) };
    if (!move)
      return {
        ...common,
        people: parsePeople(PUBLIC),
        action: 'read',
        arguments: {},
        door: door as Door,
      };
    const ref = { sort: 'ref', set: parseRefs(branch) } as const;
    return {
      ...common,
      people: parsePeople(others),
      isAboutOthers: true,
      action: move as Move,
      arguments: { ref },
    };
  } catch (error) {
    if (error instanceof BadSet) return undefined;
    throw error;
  }
}

/** The titles of the files that `init` wrote for Gitolite before it kept a record. */
const FIRST_TITLES =
  /^Feature: (The repository \S+|(Wild r|R)epositories like \S+|Other repositories|Rules to look at again(?=\s+Each scenario is about a line))\s*$/m;
/** How those for Gitano begin. Their scenarios make what they name, and so are about things as they stand already. */
const FIRST_ON_GITANO =
  /^ *(The example is .*Administrators aside|Each step marks the edge of a rule)/m;
const REFUSAL = /^( *(?:Then|And) )(?=the policy (?:for \S+ )?is:|\S+ can't )/gm;
const TABLE = /^( *\| who +\| clone)( +\|.*\r?\n)((?: *\|.*\r?\n)*)/gm;
/** It meant one command. Now whoever can clone can read the settings, and site.feature says who that is. */
const SETTINGS_COLUMN = /^ *\| who .*\| read the settings .*\r?\n(?: *\|.*\r?\n?)*/gm;
const OVER_SSH = ' using ssh';

function withoutSettings(table: string): string {
  const rows = table.split('\n').map((row) => row.split('|'));
  const column = rows[0]?.findIndex((cell) => cell.trim() === 'read the settings');
  return rows.map((cells) => cells.filter((_, at) => at !== column).join('|')).join('\n');
}

/** Those files name single people, for whom `clone` meant over ssh. Gives the paths of those that it changed. */
export function upgradeFirstFeatures(folder: string): string[] {
  const names = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith('.feature'))
    : [];
  return names.flatMap((name) => {
    const path = join(folder, name);
    const old = readFileSync(path, 'latin1');
    const isGitano = FIRST_ON_GITANO.test(old);
    if (!isGitano && !FIRST_TITLES.test(old)) return [];
    const widened = (rows: string): string =>
      rows.replace(/^ *\|[^|]*\|[^|]*/gm, `$&${' '.repeat(OVER_SSH.length)}`);
    const text = old
      .replace(REFUSAL, isGitano ? '$1' : `$1${leadOf('standing')}`)
      .replace(SETTINGS_COLUMN, withoutSettings)
      .replace(/(?<!anonymous) can't clone \S+(?=\r?$)/gm, `$&${OVER_SSH}`)
      .replace(TABLE, (table, start: string, end: string, rows: string) =>
        rows.includes(PUBLIC) ? table : start + OVER_SSH + end + widened(rows),
      );
    if (text === old) return [];
    writeWhole(realpathSync(path), Buffer.from(text, 'latin1'));
    return path;
  });
}
