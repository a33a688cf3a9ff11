import { adopt, ensure, prepare } from '../support/actions/lifecycle';
import { set, setAll } from '../support/actions/repositories';
import { addFile } from '../support/actions/working-copies';
import { ON_GITANO, step, tableStep } from '../support/gherkin/define';
import { readRepositories, readSettingRows } from '../support/gherkin/scene-tables';
import { PREPARER } from '../support/scenario/actor';
import { needed } from '../support/scenario/attempt';

step('a repository {repository}', (world, name: string) => ensure(world, 'repository', name), {
  creates: ['repository'],
  canWait: true,
});

tableStep(
  'these repositories:',
  readRepositories,
  async (world, repositories) => {
    for (const [name, settings] of repositories) {
      await prepare(world, 'repository', name);
      await setAll(world, name, settings);
    }
  },
  { creates: ['repository'] },
);

step(
  'the site repository {repository}',
  (world, name: string) => adopt(world, 'repository', name),
  { canWait: true },
);

step('{repository} has a commit on {branch}', (world, name: string, branch: string) =>
  addFile(world, name, 'file.txt', undefined, branch),
);

step('{repository} has a file {name} that says {text}', addFile);

tableStep(
  '{repository} has these settings:',
  readSettingRows,
  async (world, settings, name) => {
    for (const [key, value] of settings)
      needed(await set(world, PREPARER, name, key, value || undefined), `set ${key} in ${name}`);
  },
  ON_GITANO,
);
