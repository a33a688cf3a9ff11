// Who, of all the site's people, can reach a repository.
import type { DataTable } from '@cucumber/cucumber';
import { checkExactly } from '../support/actions/exact-access';
import { giveRole } from '../support/actions/roles';
import { adoptUser } from '../support/actions/site-users';
import { Broken } from '../support/errors';
import { CHANGES, READS } from '../support/gherkin/declaration';
import { action, step } from '../support/gherkin/define';
import { userName } from '../support/scenario/names';

/** Each request has a time limit, and a site may have thousands of users. */
const UNLIMITED = { ...READS, timeout: -1 };

for (const [words, right] of [
  ['read', 'read'],
  ['push to', 'write'],
] as const) {
  step(
    `exactly these people can ${words} {repository}:`,
    (world, name: string, table: DataTable) => checkExactly(world, peopleIn(table), right, name),
    UNLIMITED,
  );
}

step(
  'the site users {rest}',
  async (world, names: string) => {
    for (const user of names.split(/,? and |,\s*/)) await adoptUser(world, user);
  },
  READS,
);

action('give {user} the role {name} in {repository}', giveRole, CHANGES);

function peopleIn(table: DataTable): string[] {
  if (table.raw().some((row) => row.length > 1))
    throw new Broken('This table has one column: a person on each row.');
  return table
    .raw()
    .flat()
    .filter((cell, row) => row > 0 || !/^(name|who|person|user)$/i.test(cell))
    .map(userName);
}
