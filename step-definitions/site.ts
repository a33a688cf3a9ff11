// The site's own users and repositories.
import type { DataTable } from '@cucumber/cucumber';
import { checkWholeSite } from '../support/actions/public/whole-site';
import { hasOwnRules, hasSetting } from '../support/actions/public/site-list';
import { adoptUser } from '../support/actions/site-users';
import { READS } from '../support/gherkin/declaration';
import { step } from '../support/gherkin/define';
import { Broken } from '../support/errors';

/** Each request has a time limit, and a site may have thousands of repositories. */
const UNLIMITED = { ...READS, timeout: -1 };

step('the site user {user}', adoptUser, READS);

step(
  'nothing under {name} is public',
  (world, folder: string) =>
    checkWholeSite(world, {
      covers: (name) => name.startsWith(folder.replace(/^\/|\/?\*?$/g, '') + '/'),
      mayBePublic: () => false,
    }),
  UNLIMITED,
);

step(
  'no repository is public',
  (world) => checkWholeSite(world, { mayBePublic: () => false }),
  UNLIMITED,
);

step(
  'exactly these repositories are public:',
  (world, table: DataTable) => {
    if (table.raw().some((row) => row.length > 1))
      throw new Broken('This table has one column: a repository on each row.');
    const names = table
      .raw()
      .flat()
      .filter((cell, row) => row > 0 || !/^(name|repository)$/i.test(cell));
    return checkWholeSite(world, {
      mayBePublic: (name, real) => names.includes(name) || names.includes(real),
      mustBePublic: names,
    });
  },
  UNLIMITED,
);

step(
  'only repositories with {name} set to {text} are public',
  (world, key: string, value: string) =>
    checkWholeSite(world, { mayBePublic: (_, real) => hasSetting(world, real, key, value) }),
  UNLIMITED,
);

step(
  'only repositories with rules of their own are public',
  (world) => checkWholeSite(world, { mayBePublic: (_, real) => hasOwnRules(world, real) }),
  UNLIMITED,
);
