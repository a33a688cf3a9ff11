// Commands that also have the effect of another. For example, removing a user takes them out of each group.

import type { Action } from '../../model/action';
import { all, any, equal, is, named, not, type Formula } from '../../model/logic/formula';
import { oneOf } from '../../model/logic/language';
import type { Open, Text } from '../../model/logic/variable';
import type { Sender } from './sender';

/** A command, and when it has the effect. */
type Command = [action: Open<Action>, when: Formula];

/** Any argument that a command leaves out is the sender's to choose. */
export function commandsWithEffect(sender: Sender, effect: Open<Action>): Command[] {
  const { checkout, choose, person } = sender;
  const { people, names } = checkout;
  const given = (key: string, sort: 'user' | 'group'): Text =>
    (Reflect.get(effect, key) as Text | undefined) ?? choose.text(key, names[sort]);
  const [user, group] = [given('user', 'user'), given('group', 'group')];
  const otherUser = choose.text('other user', names.user);
  const [outer, inner] = [choose.text('outer', names.group), choose.text('inner', names.group)];

  const isGroup = (name: Text): Formula => is(name, oneOf(people.groupNames));
  const isIn = (name: Text, one: Text): Formula => people.isIn({ name }, named(one));
  const isWithin = (one: Text): Formula => any(equal(one, group), people.holds(group, one));
  const isAnother = (name: Text): Formula => not(equal(name, person.name));

  switch (effect.name) {
    case 'create-user': {
      const when = all(people.hasAccount(otherUser), not(people.hasAccount(user)));
      return [[{ name: 'rename-user', user: otherUser, to: user }, when]];
    }
    case 'remove-user':
      return [[{ name: 'rename-user', user }, isAnother(user)]];
    case 'remove-key':
      return [[{ name: 'remove-user', user }, isAnother(user)]];
    case 'create-group':
      return [
        [
          { name: 'rename-group', group: inner, to: group },
          all(isGroup(inner), not(isGroup(group))),
        ],
      ];
    case 'remove-group':
      return [[{ name: 'rename-group', group }, isGroup(group)]];
    case 'add-user-to-group': {
      const when = all(isIn(given('member', 'user'), inner), not(isGroup(group)));
      return [[{ name: 'rename-group', group: inner, to: group }, when]];
    }
    case 'remove-user-from-group': {
      const member = given('member', 'user');
      const isByInner = all(isWithin(inner), isIn(member, inner));
      return [
        [{ name: 'remove-user-from-group', group: inner, member }, isByInner],
        [{ name: 'remove-group', group: inner }, isByInner],
        [
          { name: 'remove-group-from-group', group: outer, member: inner },
          all(isByInner, isWithin(outer), people.holds(outer, inner)),
        ],
        [{ name: 'remove-user', user: member }, all(isIn(member, group), isAnother(member))],
      ];
    }
    case 'add-group-to-group': {
      const member = given('member', 'group');
      const isLoop = any(equal(member, inner), people.holds(member, inner));
      return [
        [{ name: 'add-group-to-group', group: inner, member }, all(isWithin(inner), not(isLoop))],
      ];
    }
    case 'remove-group-from-group': {
      const member = given('member', 'group');
      const leadsToMember = any(equal(inner, member), people.holds(inner, member));
      const isBetween = all(people.holds(group, inner), leadsToMember);
      return [
        [
          { name: 'remove-group-from-group', group: outer, member: inner },
          all(isBetween, isWithin(outer), people.holds(outer, inner)),
        ],
        [{ name: 'remove-group', group: inner }, isBetween],
      ];
    }
    default:
      return [];
  }
}
