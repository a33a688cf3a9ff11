import { describeGroup, setMembership, setSubgroup } from '../support/actions/groups';
import { adopt, create, list, remove, rename } from '../support/actions/lifecycle';
import { ensure, putInGroup } from '../support/actions/scene';
import { CHANGES, creating, onSite, READS, type Asked } from '../support/gherkin/declaration';
import { step } from '../support/gherkin/define';
import { routed } from './routed';

const onMember =
  (name: string) =>
  (value: string, target: string): Asked[] => [{ name, target, value }];

step('the site group {group}', (world, group: string) => adopt(world, 'group', group), {
  ...READS,
  canWait: true,
});

step('a group {group}', (world, group: string) => ensure(world, 'group', group), {
  ...creating('group'),
  canWait: true,
});

step('{user} is in group {group}', putInGroup, { ...creating('user', 'group'), canWait: true });

routed('create group {group}', (world, who, group: string) => create(world, who, 'group', group), {
  ...creating('group'),
  canWait: true,
  asks: onSite('create-group'),
});
routed('remove group {group}', (world, who, group: string) => remove(world, who, 'group', group), {
  ...CHANGES,
  asks: onSite('remove-group'),
});
routed(
  'rename group {group} to {group}',
  (world, who, group: string, to: string) => rename(world, who, 'group', group, to),
  { ...creating('group'), asks: onSite('rename-group') },
);
routed('describe group {group}', describeGroup, { ...CHANGES, asks: onSite('describe-group') });
routed('list groups', (world, who) => list(world, who, 'group'), {
  ...READS,
  asks: onSite('list-groups'),
});
routed(
  'show group {group}',
  async (world, who, group: string) =>
    world.server.members(await world.people.ssh(who), world.ledger.known('group', group)),
  { ...READS, asks: onSite('show-group') },
);

routed(
  'add user {user} to group {group}',
  (world, who, user: string, group: string) => setMembership(world, who, 'join', user, group),
  { ...CHANGES, canWait: true, asks: onMember('add-user-to-group') },
);
routed(
  'remove user {user} from group {group}',
  (world, who, user: string, group: string) => setMembership(world, who, 'leave', user, group),
  { ...CHANGES, asks: onMember('remove-user-from-group') },
);
routed(
  'add group {group} to group {group}',
  (world, who, child: string, parent: string) => setSubgroup(world, who, 'addgroup', child, parent),
  { ...CHANGES, asks: onMember('add-group-to-group') },
);
routed(
  'remove group {group} from group {group}',
  (world, who, child: string, parent: string) => setSubgroup(world, who, 'delgroup', child, parent),
  { ...CHANGES, asks: onMember('remove-group-from-group') },
);
