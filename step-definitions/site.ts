// The site's own users and repositories.
import { adoptUser } from '../support/actions/site-users';
import { readColumn } from '../support/claims/exactly';
import { proveExactlyPublic, provePrivate } from '../support/claims/public';
import { READS } from '../support/gherkin/declaration';
import { step, tableStep } from '../support/gherkin/define';

/** Each request has a time limit, and a site may have thousands of repositories. */
const UNLIMITED = { ...READS, timeout: -1 };

step('the site user {user}', adoptUser, READS);

step(
  'nothing under {name} is public',
  (world, folder: string) => provePrivate(world, `${folder.replace(/^\/|\/?\*?$/g, '')}/*`),
  UNLIMITED,
);

step('no repository is public', (world) => provePrivate(world, 'any repository'), UNLIMITED);

tableStep(
  'exactly these repositories are public:',
  (table) => readColumn(table, 'repository', /^(name|repository)$/i),
  proveExactlyPublic,
  UNLIMITED,
);

step(
  'only repositories with {name} set to {text} are public',
  (world, key: string, value: string) =>
    provePrivate(world, `any repository except repositories with ${key} set to "${value}"`),
  UNLIMITED,
);

step(
  'only repositories with rules of their own are public',
  (world) => provePrivate(world, 'any repository except repositories with rules of their own'),
  UNLIMITED,
);
