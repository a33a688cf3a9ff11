import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { didYouMean } from '../../lib/model/suggest';
import { Broken } from '../errors';

/** A shipped one, or the name of a site that has its own. */
export type Policy = string;

export const POLICIES = ['simple', 'trusted', 'team', 'delegated'];
export const DEFAULT_POLICY: Policy = 'simple';

export const isShipped = (policy: string): boolean => POLICIES.includes(policy);

/** The groups that a site must have for a shipped policy: those of its ruleset, but for the administrators'. */
export const siteGroups = (policy: Policy): string[] =>
  (isShipped(policy) ? readdirSync(shipped('rulesets', policy, 'groups')) : [])
    .map((file) => basename(file, '.conf'))
    .filter((group) => group !== 'gitano-admin');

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
