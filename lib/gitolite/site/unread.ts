// What two versions of a Gitolite site differ in that their formulas do not show.

import { unique, uniqueBy } from '../../model/lists';
import { TRUE } from '../../model/logic/formula';
import { open, type Open } from '../../model/logic/variable';
import type { Repository } from '../../model/question';
import type { Rule } from '../conf/tables';
import type { Conf } from './conf';
import { NAMES } from './names';

/** The settings that the formulas follow, and those that can grant nothing. */
const UNDERSTOOD =
  /^(gitweb|gc|pack)\.|^cgit\.(desc|owner|section)$|^receive\.deny(Deletes|NonFastForwards)$|^(core\.useReplaceRefs|diff\.renames)$|^gitolite-options\.(deny-rules|default\.roles|daemon$|gitweb$|CREATE_IS_C|DELETE_IS_D|MERGE_CHECK)/i;

/** The kinds of VREF of which the formulas say all. */
const FOLLOWED = ['files', 'new files', 'merges'];

export function uncomparedIn(older: Conf, newer: Conf): string[] {
  const confs = [older, newer] as const;
  const paths = unique(confs.flatMap((conf) => conf.codePaths()));
  const changed = paths.filter((path) => older.files.get(path) !== newer.files.get(path));

  const toCome = {
    name: open.text('repository', NAMES.repository),
    creator: open.text('creator', NAMES.user),
  };
  const repositories = uniqueBy(
    confs.flatMap((conf) => [...conf.repositories.values()]),
    ({ name }) => name,
  );
  for (const repository of [...repositories, toCome]) {
    const [was, is] = confs.map((conf) => unreadIn(conf, repository)) as [Unknown[], Unknown[]];
    const keys = [was, is].map((some) => some.map(({ key }) => key));
    if (keys[0]?.join() === keys[1]?.join()) continue;
    const odd = [...was, ...is].filter(({ key }) => !keys.every((some) => some.includes(key)));
    changed.push(...(odd.length > 0 ? odd : is).map(({ text }) => text));
  }
  return changed.length > 0
    ? [`These changed, and only the server can tell what they do: ${unique(changed).join(', ')}.`]
    : [];
}

/** A line that is not understood. Its key is the same in two versions if it does the same in both. */
interface Unknown {
  text: string;
  key: string;
}

function unreadIn(conf: Conf, repository: Open<Repository>): Unknown[] {
  const bearing = conf.bearings.of(repository);
  const settings = bearing.settings.some(({ key }) => !UNDERSTOOD.test(key))
    ? bearing.inForce(/./, /./)
    : [];
  const isProgram = ({ refex }: Rule): boolean => {
    const [word, program = '', limit] = refex.split('/');
    return word === 'VREF' && !FOLLOWED.includes(conf.vrefKind(program, limit) ?? '');
  };
  // A refex expression counts which of the other rules allowed each ref and file.
  const countsAll = bearing.rules.some(({ refex }) => refex.startsWith('VREF/refex-expr/'));
  const hasProgram = bearing.rules.some(isProgram);
  const rules = bearing.rules.filter(
    (rule) => countsAll || isProgram(rule) || (hasProgram && rule.refex.includes('|')),
  );
  const holders = (who: string): string[] => [
    ...conf.people.flatMap((person) =>
      who.startsWith('@') && who !== '@all' && conf.members.isIn(person, who) === TRUE
        ? person.name
        : [],
    ),
    ...conf.members.within(who),
  ];
  return [
    ...settings.flatMap(({ key, value, when }) =>
      UNDERSTOOD.test(key) ? [] : { text: `${key} = ${value}`, key: `${key} ${value} ${when.id}` },
    ),
    ...rules.map(({ perm, refex, who, when }) => ({
      text: `${perm} ${refex}`,
      key: [perm, refex, when.id, ...holders(who)].join(' '),
    })),
  ];
}
