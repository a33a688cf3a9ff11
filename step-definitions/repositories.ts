import { command } from '../support/actions/gitano-commands';
import {
  configure,
  copy,
  createFor,
  purge,
  restore,
  see,
  set,
  setAll,
  showSettings,
} from '../support/actions/repositories';
import { adopt, create, remove, rename } from '../support/actions/lifecycle';
import { ensure } from '../support/actions/scene';
import { addFile } from '../support/actions/working-copies';
import { needed } from '../support/scenario/attempt';
import {
  CHANGES,
  creating,
  inRepository,
  onSite,
  PUSHES,
  READS,
} from '../support/gherkin/declaration';
import { step, tableStep } from '../support/gherkin/define';
import { readRepositories, readSettingRows } from '../support/gherkin/scene-tables';
import { ADMIN } from '../support/scenario/people';
import { routed } from './routed';

const creation = inRepository('create-repository');

step('a repository {repository}', (world, name: string) => ensure(world, 'repository', name), {
  ...creating('repository'),
  canWait: true,
});

tableStep(
  'these repositories:',
  readRepositories,
  async (world, repositories) => {
    for (const [name, settings] of repositories) {
      needed(await create(world, ADMIN, 'repository', name), `create repository ${name}`);
      await setAll(world, name, settings);
    }
  },
  creating('repository'),
);

step(
  'the site repository {repository}',
  (world, name: string) => adopt(world, 'repository', name),
  { ...READS, canWait: true },
);

step(
  '{repository} has a commit on {branch}',
  (world, name: string, branch: string) => addFile(world, name, 'file.txt', undefined, branch),
  PUSHES,
);

step('{repository} has a file {name} that says {text}', addFile, PUSHES);

tableStep(
  '{repository} has these settings:',
  readSettingRows,
  async (world, settings, name) => {
    for (const [key, value] of settings)
      needed(await set(world, ADMIN, name, key, value || undefined), `set ${key} in ${name}`);
  },
  CHANGES,
);

routed(
  'create repository {repository}',
  (world, who, name: string) => create(world, who, 'repository', name),
  { ...creating('repository'), canWait: true, asks: creation },
);
routed('create repository {repository} for {user}', createFor, {
  ...creating('repository'),
  asks: (name) => creation(name),
});
routed(
  'remove repository {repository}',
  (world, who, name: string) => remove(world, who, 'repository', name),
  { ...CHANGES, asks: inRepository('remove-repository') },
);
routed(
  'rename repository {repository} to {repository}',
  (world, who, name: string, to: string) => rename(world, who, 'repository', name, to),
  {
    ...creating('repository'),
    asks: (repository, value) => [{ name: 'rename-repository', repository, value }],
  },
);
routed('copy repository {repository} to {repository}', copy, {
  ...creating('repository'),
  asks: (repository, to) => [{ name: 'read', repository, also: creation(to) }],
});
routed('see repository {repository}', see, { ...READS, asks: inRepository('read', 'start-push') });

routed('configure {repository}', configure, { ...CHANGES, asks: inRepository('configure') });
routed('read the settings of {repository}', showSettings, {
  ...READS,
  asks: inRepository('read-settings'),
});
routed(
  'set {name} to {text} in {repository}',
  (world, who, key: string, value: string, name: string) => set(world, who, name, key, value),
  {
    ...CHANGES,
    asks: (target, value, repository) => [{ name: 'configure', repository, target, value }],
  },
);
routed(
  'unset {name} in {repository}',
  (world, who, key: string, name: string) => set(world, who, name, key),
  { ...CHANGES, asks: (target, repository) => [{ name: 'unset', repository, target }] },
);

routed('list the graveyard', (world, who) => command(world, who, ['graveyard', 'list']), {
  ...READS,
  asks: onSite('list-graveyard'),
});
routed('restore {repository} from the graveyard', restore, {
  ...creating('repository'),
  asks: (value) => [{ name: 'restore', value }],
});
routed('purge {repository} from the graveyard', purge, {
  ...CHANGES,
  asks: () => [{ name: 'purge' }],
});
