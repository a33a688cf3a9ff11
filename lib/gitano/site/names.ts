// The names that Gitano allows for each sort of thing.

import type { Sort } from '../../model/action';
import { PATHS, REFS, USABLE_REPOSITORY } from '../../model/git-names';
import { named } from '../../model/logic/formula';
import { ANYTHING, just, sequence } from '../../model/logic/language';
import { called, names, type Names } from '../../model/logic/names';
import { choice, open, type Text } from '../../model/logic/variable';

const ACCOUNT = '^[a-z][a-z0-9_.-]+$';
const KEY = '[A-Za-z_]\\w*(\\.[A-Za-z_]\\w*)*';

export const USERS = names('users', ['colleague'], {
  is: ACCOUNT,
  usable: '^[a-z0-9_-]*[a-z0-9]$',
});
export const GROUPS = called({ ...USERS, noun: 'groups' }, 'helpers');
export const KEY_TAGS = called({ ...USERS, noun: 'key tags' }, 'extra');
export const VALUES = names('values', ['Test', 'yes'], { is: '^[^\\0-\\x1f]*$' });
const SETTINGS = names('settings', ['project.description', 'note'], { is: `^${KEY}$` });

/** As the `config` command takes them: a key that ends in `.*` adds to a list. */
export const SETTINGS_OR_LISTS = names('settings', SETTINGS.usual, { is: `^${KEY}(\\.\\*)?$` });

export const REPOSITORIES = names('repositories', ['project'], {
  is: '^[^\\0- \\x7f/]+(/[^\\0- \\x7f/]+)*$',
  isNot: ['(^|/)\\.', '\\.git(/|$)'],
  usable: USABLE_REPOSITORY,
});

export const NAMES: Record<Sort, Names> = {
  ref: REFS,
  path: PATHS,
  setting: SETTINGS,
  value: VALUES,
  user: USERS,
  group: GROUPS,
  repository: REPOSITORIES,
  role: SETTINGS,
};

/** The text with these before it and after it. */
export function between(start: string, text: Text, end: string): Text {
  if (typeof text === 'string') return start + text + end;
  return (text.isChoice ? choice : open).text(
    `${start}<${text.name} ${text.id}>${end}`,
    { ...text.names, legal: ANYTHING },
    {
      language: () => sequence(just(start), named(text), just(end)),
      compute: (valueOf) => start + valueOf(text) + end,
    },
  );
}
