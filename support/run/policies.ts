import { join } from 'node:path';

/** Each policy with the groups that its site must already have. */
export const SITE_GROUPS = {
  simple: [],
  trusted: ['trusted', 'guest'],
  team: [],
  delegated: [],
} satisfies Record<string, string[]>;

export type Policy = keyof typeof SITE_GROUPS;

export const POLICIES = Object.keys(SITE_GROUPS) as Policy[];
export const DEFAULT_POLICY: Policy = 'simple';

/** A path among the features and rulesets that come with the package. */
export const shipped = (...parts: string[]): string => join(__dirname, '..', '..', ...parts);

/** The policy that a scenario names with a tag such as @team. */
export function taggedPolicy(tags: readonly { name: string }[]): Policy | undefined {
  return POLICIES.find((policy) => tags.some(({ name }) => name === `@${policy}`));
}

/** A tag expression for a policy's scenarios, and those that name no policy. */
export function tagsFor(policy: Policy): string {
  return `@${policy} or not (${POLICIES.map((name) => `@${name}`).join(' or ')})`;
}
