// The actions that are Gitano's commands on a repository, each with the step that tries it.
import type { Match } from '../../gitano/lace/syntax';
import { IT, type Attempt } from '../describe/claims';
import { WHO } from '../model';
import { asking } from './contents';
import { OWNER } from './examples';
import type { Check, GitanoAction } from './requests';
import { valuesOf } from './values';

export type Command = GitanoAction & Attempt;

export const command = (
  name: string,
  words: string,
  check: Check,
  extras: Partial<Command> = {},
): Command => ({
  name,
  words,
  ways: [check],
  ...extras,
});

export const CREATE_REPOSITORY = command(
  'create-repository',
  `create repository ${IT}`,
  { ...asking('createrepo'), unmade: {} },
  { makes: [IT] },
);

export function repositoryCommands(matches: Match[]): Command[] {
  const gone = { spends: [IT] };
  const [value = 'yes'] = valuesOf(matches, 'value', 'yes').named;
  const setting = (key: string): Command => {
    const facts = { key, value: key === OWNER ? WHO : value };
    const words = `set ${key} to "${facts.value}" in ${IT}`;
    return command('configure', words, asking('config_set', facts), { target: key, ...gone });
  };
  const description = { key: 'project.description', value: 'Test' };
  return [
    command('read-settings', `read the settings of ${IT}`, asking('config_show')),
    command('configure', `configure ${IT}`, asking('config_set', description)),
    command('unset', `unset note in ${IT}`, asking('config_del', { key: 'note' }), {
      needs: [`admin sets note to "x" in ${IT}`],
    }),
    ...valuesOf(matches, 'key', 'owner')
      .named.filter((key) => /^\w+(\.\w+)*$/.test(key))
      .map(setting),
    command('rename-repository', `rename repository ${IT} to ${IT}2`, asking('renamerepo'), {
      gates: [asking('read')],
      ...gone,
    }),
    command('remove-repository', `remove repository ${IT}`, asking('destroyrepo'), gone),
  ];
}
