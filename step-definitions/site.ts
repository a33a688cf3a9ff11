// The site's own users and repositories.

import { adoptUser, skipIfMoved } from '../support/actions/site-users';
import { proveExactlyPublic, proveOnlyPublic, provePrivate } from '../support/claims/public';
import { claimStep, claimTable, step } from '../support/gherkin/define';
import { readColumn } from '../support/gherkin/exactly';

step('the site user {user}', adoptUser);

step('the site users {rest}', async (world, names: string) => {
  for (const user of names.split(/,? and |,\s*/)) await adoptUser(world, user);
});

step('{user} is still a user, in {rest}', skipIfMoved);

claimStep('nothing under {name} is public', (world, scope, folder: string) =>
  provePrivate(world, `${folder.replace(/^\/|\/?\*?$/g, '')}/*`, scope),
);

claimStep('no repository is public', (world, scope) =>
  provePrivate(world, 'any repository', scope),
);

claimStep('only {repositorySet} is/are public', (world, scope, repositories: string) =>
  proveOnlyPublic(world, repositories, scope),
);

claimTable(
  'exactly these repositories are public:',
  (table) => readColumn(table, 'repository', /^(name|repository)$/i),
  proveExactlyPublic,
);
