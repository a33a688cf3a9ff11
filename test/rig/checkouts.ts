// Small checkouts, held in memory, and what `access` and `diff` make of them.
import { join } from 'node:path';
import { listingOf } from '../../lib/cli/listing';
import { withSite } from '../../lib/cli/versions';
import { entriesOf } from '../../lib/cli/views/entries';
import { SERVERS } from '../../support/servers';
import { gitanoFiles } from './gitano';
import { ROOT } from './project';

export const GITOLITE_SITE = join(ROOT, 'test/fixtures/gitolite-admin');

/** Without this rule, whoever may use `as` can do all that anyone can. */
export const NO_AS = 'deny "No as" [as_user !exact ""]';

export const gitano = (...args) => ({ kind: SERVERS.gitano, files: gitanoFiles(...args) });

export const gitolite = (conf, more = {}) => ({
  kind: SERVERS.gitolite,
  files: new Map([['conf/gitolite.conf', `${conf}\n`], ...Object.entries(more)]),
});

/** `real` are the repositories that a server would give. */
export const listing = (checkout, choice = {}, real = undefined) =>
  withSite(checkout, real, (site) => listingOf(site, choice, real));

export const entries = async (...args) => [...entriesOf(await listing(...args))].flat();

export const brief = ({ user, action, ref, repository }) =>
  [user, action, ref, repository].filter(Boolean).join(' ');
