// Small sites, held in memory.
import { join } from 'node:path';
import { accessOf, openCheckout } from '../../../lib/old/checkout';
import { entriesOf } from '../../../lib/cli/views/entries';
import { ROOT } from '../../rig/project';

export const GITOLITE_SITE = join(ROOT, 'test/fixtures/gitolite-admin');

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
  return { kind: 'gitano', files: new Map([core, ...users, ...groups, ...Object.entries(more)]) };
}

export const gitolite = (conf, more = {}) => ({
  kind: 'gitolite',
  files: new Map([['conf/gitolite.conf', `${conf}\n`], ...Object.entries(more)]),
});

export const shippedSite = (policy) => openCheckout(join(ROOT, 'rulesets', policy));

export async function entries(checkout, choice = {}, real = undefined) {
  const [access] = await accessOf([checkout], choice, real);
  return [...entriesOf(access)].flat();
}

export const brief = ({ user, action, ref, repository }) =>
  [user, action, ref, repository].filter(Boolean).join(' ');
