// A repository's settings: those that it has, those that are left open, and whom they name.

import type { List, Open, Text } from '../../model/logic/variable';
import type { Repository } from '../../model/question';
import type { Config } from '../facts';
import { expandedKeys, keysOf } from '../lace/match';
import type { Match } from '../lace/syntax';
import { formatClod, withList, type Settings } from '../sandbox/clod';
import { newConfig, NO_OWNER, OWNER, settingOf } from '../vocabulary';
import type { LookedAt, Ruleset } from './ruleset';

/** A project.conf in the model's form, in which every setting is a list of values. */
export const asLists = (config: Config): Record<string, string[]> =>
  Object.fromEntries(Object.entries(config).map(([key, value]) => [key, [value].flat()]));

/** The same, back again. */
export const asConfig = (settings: Record<string, string[]>): Config =>
  Object.fromEntries(
    Object.entries(settings).flatMap(([key, [first, ...others]]): [string, Config[string]][] =>
      first === undefined ? [] : [[key, others.length > 0 ? [first, ...others] : first]],
    ),
  );

/** A project.conf with these settings. */
export function projectConf(settings: Record<string, string[]>): string {
  let all: Settings = new Map();
  for (const [key, value] of Object.entries(asConfig(settings)))
    if (typeof value !== 'string') all = withList(all, key, value);
    else if (value !== '' || Object.hasOwn(newConfig(''), key)) all.set(key, value);
  return formatClod(all);
}

const FIRST_SETTINGS = asLists(newConfig(NO_OWNER));

export const firstSettings = (owner: Text = NO_OWNER): Record<string, List> => ({
  ...FIRST_SETTINGS,
  [OWNER]: [owner],
});

/** A new repository has Gitano's first settings until it is given others. */
export const settingsIn = ({ settings, isNew, creator }: Open<Repository>): Record<string, List> =>
  settings ?? (isNew ? firstSettings(creator) : {});

const expands = (match: Match, setting: string): boolean =>
  expandedKeys(match).some((key) => settingOf(key) === setting);

/** A list in `${}` is an error, which refuses and so gives nobody anything. */
export const mayBeList = ({ matches, settings }: LookedAt, key: string): boolean =>
  key !== OWNER && settings.includes(key) && !matches.some((match) => expands(match, key));

/** Whether the rules take a setting for a user's name or for a group's. If for neither, either will do. */
export function namedByKey(
  { matches }: Ruleset,
  setting: string,
): { user: boolean; group: boolean } {
  const related = matches.filter((match) =>
    keysOf(match).some((key) => settingOf(key) === setting),
  );
  const [user, group] = [/^(as_)?user$/, /^(as_)?group$/].map((keys) =>
    related.some((match) => keysOf(match).some((key) => keys.test(key))),
  ) as [boolean, boolean];
  return { user: user || !group, group: group || (!user && setting !== OWNER) };
}
