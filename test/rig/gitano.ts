// Small Gitano sites, held in memory, and random rules for them.
import fc from 'fast-check';
import { GitanoSite } from '../../lib/gitano/site';
import { THE_PUBLIC } from '../../lib/model/question';

/** `people` gives each user's groups. The rules begin on line 2. */
export function gitanoFiles(rules, people = {}, more = {}) {
  const groups = [...new Set(Object.values(people).flat())].map((group) => [
    `groups/${group}.conf`,
    Object.keys(people)
      .filter((user) => people[user].includes(group))
      .map((user) => `members["*"] "${user}"\n`)
      .join(''),
  ]);
  const users = Object.keys(people).map((user) => [`users/${user}/user.conf`, '']);
  const core = ['rules/core.lace', `default deny\n${rules}\n`];
  return new Map([core, ...users, ...groups, ...Object.entries(more)]);
}

export const SHOP = { name: 'shop', settings: {} };

export const gitanoSite = (rules, people, more, repositories = [SHOP]) =>
  new GitanoSite(gitanoFiles(rules, people, more), { repositories });

export const questionTo = (site, who, action, repository = SHOP) => ({
  person:
    who === 'anonymous'
      ? THE_PUBLIC
      : (site.people.find(({ name }) => name === who) ?? { name: who, groups: [] }),
  repository,
  action,
});

export function randomRules(conditions, least, most) {
  const condition = fc
    .tuple(fc.constantFrom('', '', '!'), fc.constantFrom(...conditions))
    .map((parts) => parts.join(''));
  const rule = fc
    .tuple(
      fc.constantFrom('allow', 'allow', 'deny'),
      fc.array(condition, { minLength: 1, maxLength: 3 }),
    )
    .map(([effect, all]) => `${effect} r ${all.join(' ')}`);
  return fc.array(rule, { minLength: least, maxLength: most }).map((lines) => lines.join('\n'));
}
