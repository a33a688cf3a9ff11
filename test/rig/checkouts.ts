// Small checkouts, held in memory, and what `access` and `diff` make of them.
import { join } from 'node:path';
import { listingOf } from '../../lib/cli/listing';
import { withSite } from '../../lib/cli/versions';
import { entriesOf } from '../../lib/cli/views/entries';
import { SERVERS } from '../../support/servers';
import { ROOT } from './project';

export const GITOLITE_SITE = join(ROOT, 'test/fixtures/gitolite-admin');

/** Without this rule, whoever may use `as` can do all that anyone can. */
export const NO_AS = 'deny "No as" [as_user !exact ""]';

/** `people` gives each user's groups. */
export function gitano(rules, people = {}, more = {}) {
  const groups = [...new Set(Object.values(people).flat())].map((group) => [
    `groups/${group}.conf`,
    Object.keys(people)
      .filter((user) => people[user].includes(group))
      .map((user) => `members["*"] "${user}"\n`)
      .join(''),
  ]);
  const users = Object.keys(people).map((user) => [`users/${user}/user.conf`, '']);
  const core = ['rules/core.lace', `default deny\n${rules}\n`];
  const files = new Map([core, ...users, ...groups, ...Object.entries(more)]);
  return { kind: SERVERS.gitano, files };
}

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
