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
import { action, step, tableStep } from '../support/gherkin/define';
import { readRepositories, readSettingRows } from '../support/gherkin/scene-tables';
import { ADMIN } from '../support/scenario/people';

step('a repository {repository}', (world, name: string) => ensure(world, 'repository', name));

tableStep('these repositories:', readRepositories, async (world, repositories) => {
  for (const [name, settings] of repositories) {
    needed(await create(world, ADMIN, 'repository', name), `create repository ${name}`);
    await setAll(world, name, settings);
  }
});

step('the site repository {repository}', (world, name: string) => adopt(world, 'repository', name));

step('{repository} has a commit on {branch}', (world, name: string, branch: string) =>
  addFile(world, name, 'file.txt', undefined, branch),
);

step('{repository} has a file {name} that says {text}', addFile);

tableStep('{repository} has these settings:', readSettingRows, async (world, settings, name) => {
  for (const [key, value] of settings)
    needed(await set(world, ADMIN, name, key, value || undefined), `set ${key} in ${name}`);
});

action('create repository {repository}', (world, who, name: string) =>
  create(world, who, 'repository', name),
);
action('create repository {repository} for {user}', createFor);
action('remove repository {repository}', (world, who, name: string) =>
  remove(world, who, 'repository', name),
);
action('rename repository {repository} to {repository}', (world, who, name: string, to: string) =>
  rename(world, who, 'repository', name, to),
);
action('copy repository {repository} to {repository}', copy);
action('see repository {repository}', see);

action('configure {repository}', configure);
action('read the settings of {repository}', showSettings);
action(
  'set {name} to {text} in {repository}',
  (world, who, key: string, value: string, name: string) => set(world, who, name, key, value),
);
action('unset {name} in {repository}', (world, who, key: string, name: string) =>
  set(world, who, name, key),
);

action('list the graveyard', (world, who) => command(world, who, ['graveyard', 'list']));
action('restore {repository} from the graveyard', restore);
action('purge {repository} from the graveyard', purge);
