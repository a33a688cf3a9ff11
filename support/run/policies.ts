import { join } from 'node:path';
import { didYouMean } from '../../lib/model/suggest';
import { Broken } from '../errors';

/** Each shipped policy with the groups that its site must already have. */
const SITE_GROUPS: Record<string, string[]> = {
  simple: [],
  trusted: ['trusted', 'guest'],
  team: [],
  delegated: [],
};

/** One of those, or the name of a site that has its own. */
export type Policy = string;

export const POLICIES = Object.keys(SITE_GROUPS);
export const DEFAULT_POLICY: Policy = 'simple';

export const isShipped = (policy: string): boolean => Object.hasOwn(SITE_GROUPS, policy);

export const siteGroups = (policy: Policy): string[] =>
  (isShipped(policy) && SITE_GROUPS[policy]) || [];

/** A policy may have its site's name, provided that a checkout or a server supplies its rules. */
export function readPolicy(name: string | undefined, hasRules: boolean): Policy | undefined {
  if (name === undefined) return undefined;
  if (isShipped(name.toLowerCase())) return name.toLowerCase();
  if (hasRules && /^\w[\w.-]*$/.test(name)) return name;
  throw unknownPolicy(name);
}

export const unknownPolicy = (name: string): Broken =>
  new Broken(
    `ACL_POLICY is ${name}, but must be one of ${POLICIES.join(', ')}${didYouMean(name, POLICIES) || '.'} A site's own policy may have any one-word name, given its own rules and features.`,
  );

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
