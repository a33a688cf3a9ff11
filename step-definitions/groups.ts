import { describeGroup, setMembership, setSubgroup } from '../support/actions/groups';
import { adopt, create, list, remove, rename } from '../support/actions/lifecycle';
import { ensure, putInGroup } from '../support/actions/scene';
import { action, step } from '../support/gherkin/define';

step('the site group {group}', (world, group: string) => adopt(world, 'group', group));

step('a group {group}', (world, group: string) => ensure(world, 'group', group));

step('{user} is in group {group}', putInGroup);

action('create group {group}', (world, who, group: string) => create(world, who, 'group', group));
action('remove group {group}', (world, who, group: string) => remove(world, who, 'group', group));
action('rename group {group} to {group}', (world, who, group: string, to: string) =>
  rename(world, who, 'group', group, to),
);
action('describe group {group}', describeGroup);
action('list groups', (world, who) => list(world, who, 'group'));
action('show group {group}', async (world, who, group: string) =>
  world.server.members(await world.people.ssh(who), world.ledger.known('group', group)),
);

action('add user {user} to group {group}', (world, who, user: string, group: string) =>
  setMembership(world, who, 'join', user, group),
);
action('remove user {user} from group {group}', (world, who, user: string, group: string) =>
  setMembership(world, who, 'leave', user, group),
);
action('add group {group} to group {group}', (world, who, child: string, parent: string) =>
  setSubgroup(world, who, 'addgroup', child, parent),
);
action('remove group {group} from group {group}', (world, who, child: string, parent: string) =>
  setSubgroup(world, who, 'delgroup', child, parent),
);
