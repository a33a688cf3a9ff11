// Who, of all the site's people, can do something.
import { RULED } from '../lib/model/site';
import { giveRole } from '../support/actions/roles';
import { adoptUser, skipIfMoved } from '../support/actions/site-users';
import { proveNoAccess, proveNoOthers } from '../support/claims/absence';
import { proveListed, proveRows, readColumn, readRows, varied } from '../support/claims/exactly';
import { proveInventory, readInventory } from '../support/claims/inventory';
import {
  proveNesting,
  proveNoMemberRules,
  proveNoRules,
  readNesting,
} from '../support/claims/structure';
import { CHANGES, READS } from '../support/gherkin/declaration';
import { action, step, tableStep } from '../support/gherkin/define';

/** Each request has a time limit, and a site may have thousands of users. */
const UNLIMITED = { ...READS, timeout: -1 };

tableStep('in {repositorySet} exactly these people can:', readRows, proveRows, UNLIMITED);
tableStep(
  'in {repositorySet} exactly these people can, with any role or setting:',
  (table, repositories) => varied(readRows(table, repositories)),
  proveRows,
  UNLIMITED,
);
tableStep('exactly these people can:', readRows, proveRows, UNLIMITED);

step('{user} has no access', proveNoAccess, UNLIMITED);
step('there is no repository except {repositorySet}', proveNoOthers, UNLIMITED);
tableStep('these sets hold exactly these repositories:', readInventory, proveInventory, UNLIMITED);
tableStep('exactly these groups hold other groups:', readNesting, proveNesting, READS);
step('no group holds another group', (world) => proveNesting(world), READS);
step('there are no rules about who is put in a group or taken out', proveNoMemberRules, READS);
for (const [things, verb] of Object.entries(RULED))
  step(
    `there are no rules about ${things} in {repositorySet}`,
    (world, repositories: string) => proveNoRules(world, verb, repositories),
    UNLIMITED,
  );

for (const [words, verb, meaning] of [
  ['read', 'clone', 'read'],
  ['push to', 'start a push', 'start a push to'],
] as const) {
  tableStep(
    `exactly these people can ${words} {repositorySet}:`,
    (table) => readColumn(table, 'person', /^(name|who|person|user)$/i),
    (world, listed, repositories) => proveListed(world, listed, [verb, meaning], repositories),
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

step('{user} is still a user, in {rest}', skipIfMoved, READS);

action('give {user} the role {name} in {repository}', giveRole, CHANGES);
