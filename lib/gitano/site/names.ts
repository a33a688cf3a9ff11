// The names that Gitano allows for each sort of thing.

import type { Sort } from '../../model/action';
import { PATHS, REFS, USABLE_REPOSITORY } from '../../model/git-names';
import { unique } from '../../model/lists';
import { named } from '../../model/logic/formula';
import { accepts, ANYTHING, either, just, oneOf, sequence } from '../../model/logic/language';
import { called, names, type Names } from '../../model/logic/names';
import { choice, open, type Text } from '../../model/logic/variable';
import type { Match } from '../lace/syntax';

const ACCOUNT = '^[a-z][a-z0-9_.-]+$';
const KEY = '[A-Za-z_]\\w*(\\.[A-Za-z_]\\w*)*';

const USERS = names('users', ['colleague'], {
  is: ACCOUNT,
  usable: '^[a-z0-9_-]*[a-z0-9]$',
});
const GROUPS = called({ ...USERS, noun: 'groups' }, 'helpers');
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

/** A commit can add an account under a name that no command takes, so those that a site has or names count too. */
function including(base: Names, given: string[]): Names {
  const odd = unique(given).filter((name) => /^[^/]+$/.test(name) && !accepts(base.legal, name));
  return { ...base, legal: either(base.legal, oneOf(odd)) };
}

export function namesFor(
  matches: Match[],
  users: string[] = [],
  groups: string[] = [],
): Record<Sort, Names> {
  const named = (keys: RegExp): string[] =>
    matches.flatMap(({ key, comparison, value }) =>
      keys.test(key) && comparison === 'exact' && !value.includes('${') ? value : [],
    );
  return {
    ref: REFS,
    path: PATHS,
    setting: SETTINGS,
    value: VALUES,
    user: including(USERS, [...users, ...named(/^(as_|target)?user$|^member$|owner$/)]),
    group: including(GROUPS, [...groups, ...named(/^(as_|target)?group$/)]),
    repository: REPOSITORIES,
    role: SETTINGS,
  };
}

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
