import { putInGroup } from '../support/actions/groups';
import { adopt, ensure } from '../support/actions/lifecycle';
import { step } from '../support/gherkin/define';

step('the site group {group}', (world, group: string) => adopt(world, 'group', group), {
  canWait: true,
});

step('a group {group}', (world, group: string) => ensure(world, 'group', group), {
  creates: ['group'],
  canWait: true,
});

step('{user} is in group {group}', putInGroup, { creates: ['user', 'group'], canWait: true });
