// Who, of all the site's people, can do something.

import { proveNoAccess, proveNoOthers } from '../support/claims/absence';
import { proveInventory, readInventory } from '../support/claims/inventory';
import { proveReadsOnly } from '../support/claims/public';
import { deedFor } from '../support/claims/statement';
import {
  proveApart,
  proveNesting,
  proveNoMemberRules,
  proveNoRules,
  proveOnlyMembers,
  readNesting,
} from '../support/claims/structure';
import { claimStep, ON_GITANO, claimTable } from '../support/gherkin/define';
import {
  proveListed,
  proveRows,
  readColumn,
  readRows,
  withAnyRole,
  withoutBreaks,
} from '../support/gherkin/exactly';
import { readPolicy } from '../support/gherkin/policy-cells';
import { checkTable } from '../support/gherkin/policy-table';

claimTable(
  'in {repositorySet} exactly these people can:',
  (table, scope, repositories: string) => readRows(table, scope, repositories),
  proveRows,
);

claimTable(
  'in {repositorySet} exactly these people can, with any role or setting:',
  (table, scope, repositories: string) => withAnyRole(readRows(table, scope, repositories)),
  proveRows,
);

claimTable('exactly these people can:', (table, scope) => readRows(table, scope), proveRows);

claimTable(
  'in {repositorySet} at most these people can:',
  (table, scope, repositories: string) => readRows(table, scope, repositories, false),
  proveRows,
);

claimTable(
  'at most these people can:',
  (table, scope) => readRows(table, scope, undefined, false),
  proveRows,
);

for (const [words, phrase, meaning] of [
  ['read', 'clone {repository}', 'read'],
  ['push to', 'start a push to {repository}', 'start a push to'],
] as const) {
  claimTable(
    `exactly these people can ${words} {repositorySet}:`,
    (table) => readColumn(table, 'person', /^(name|who|person|user)$/i),
    (world, listed, scope, repositories) =>
      proveListed(world, listed, deedFor(phrase, repositories), meaning, scope),
  );
}

claimStep(
  '{personSet} can read only {repositorySet}',
  (world, scope, people: string, repositories: string) =>
    proveReadsOnly(world, people, repositories, scope),
);

claimTable('the policy is:', (table, scope) => readPolicy(table, scope), checkTable);

claimTable(
  'the policy for {repositorySet} is:',
  (table, scope, repository: string) => readPolicy(table, scope, repository),
  checkTable,
);

// The rest read only the rules and what exists, so "as things stand," makes no difference to them.

claimStep('{user} has no access', (world, _scope, user: string) => proveNoAccess(world, user));

claimStep('there is no repository except {repositorySet}', (world, _scope, repositories: string) =>
  proveNoOthers(world, repositories),
);

claimTable(
  'there is no repository other than these:',
  (table) => readColumn(table, 'repository', /^(name|repository)$/i),
  (world, sets) => proveNoOthers(world, sets.join('; ')),
);

claimTable(
  'these sets hold exactly these repositories:',
  (table) => readInventory(withoutBreaks(table)),
  proveInventory,
);

claimTable(
  'exactly these groups hold other groups:',
  (table) => readNesting(withoutBreaks(table)),
  proveNesting,
);

claimStep('no group holds another group', (world) => proveNesting(world));

claimStep('only {personSet} is/are in {group}', (world, _scope, people: string, group: string) =>
  proveOnlyMembers(world, people, group),
);

claimTable('these groups hold exactly these people:', withoutBreaks, async (world, rows) => {
  for (const [group = '', people = ''] of rows) await proveOnlyMembers(world, people, group);
});

claimStep('no one is in both {group} and {group}', (world, _scope, one: string, other: string) =>
  proveApart(world, one, other),
);

claimStep(
  'there are no rules about who is put in a group or taken out',
  proveNoMemberRules,
  ON_GITANO,
);

for (const [things, actions] of [
  ['files on branches and tags', ['change-file', 'edit-file']],
  ['merges', ['merge']],
] as const)
  claimStep(
    `there are no rules about ${things} in {repositorySet}`,
    (world, _scope, repositories: string) => proveNoRules(world, [...actions], repositories),
  );
