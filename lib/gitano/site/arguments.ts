// The arguments that an action leaves to whoever does it.

import { argumentsOf, type Action, type Request, type Sort } from '../../model/action';
import { all, is, not, TRUE } from '../../model/logic/formula';
import { oneOf } from '../../model/logic/language';
import { called } from '../../model/logic/names';
import type { Open, Text } from '../../model/logic/variable';
import { SETTINGS_OR_LISTS } from './names';
import type { Option, Sender } from './sender';

/** A command's request, with a choice for each argument that is left out. A new name must be free. */
export function withArguments(
  { checkout, choose }: Sender,
  action: Open<Action>,
): Option<Open<Request>> {
  const { people, repositoryNames } = checkout;
  const taken: Partial<Record<Sort, string[]>> = {
    repository: repositoryNames,
    user: people.userNames,
    group: people.groupNames,
  };
  const given = argumentsOf(action.name).map(([key, sort]) => {
    const names = sort === 'setting' ? SETTINGS_OR_LISTS : checkout.names[sort];
    const other = key === 'to' ? called(names, 'another') : names;
    const own = Reflect.get(action, key) as Text | undefined;
    const text = own ?? choose.text(key, other);
    return {
      key,
      text,
      when: key === 'to' && own === undefined ? not(is(text, oneOf(taken[sort] ?? []))) : TRUE,
    };
  });
  return {
    value: {
      name: action.name,
      ...Object.fromEntries(given.map(({ key, text }) => [key, text])),
    } as Open<Request>,
    when: all(...given.map(({ when }) => when)),
  };
}
