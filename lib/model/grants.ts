// The roles that were given on the server, as causes of what someone can do.

import { allowedBy } from './checks';
import { TRUE } from './logic/formula';
import type { Repository, Step } from './question';
import type { Site } from './site';

export interface Grant {
  repository: Repository;
  role: string;
  holder: string;
}

/** Those of `template-data` come from the checkout, so they are none. */
export const grantsIn = (repository: Repository): Grant[] =>
  Object.entries(repository.isNew || repository.templates ? {} : (repository.roles ?? {})).flatMap(
    ([role, holders]) => holders.map((holder) => ({ repository, role, holder })),
  );

/** Each that is enough for these requests in one repository. None if they need no role at all. */
export function grantsBehind(site: Site, name: string, steps: Step[]): Grant[] {
  const grants = grantsIn(site.repository(name));
  const isAllowedWith = (roles: Repository['roles']): boolean =>
    steps.every((step) => {
      const repository =
        step.repository.name === name ? { ...step.repository, roles } : step.repository;
      return allowedBy(site.checks({ ...step, repository })) === TRUE;
    });
  if (grants.length === 0 || isAllowedWith({})) return [];
  return grants.filter(({ role, holder }) => isAllowedWith({ [role]: [holder] }));
}

/** Only its creator, or someone whom they have made an owner, can give a role in a repository. */
export const grantWords = ({ repository: { name, creator }, role, holder }: Grant): string =>
  `${creator} gave ${holder} the role ${role} in ${name}`;

export const takeBackWords = ({ repository: { name, creator }, role, holder }: Grant): string =>
  `${creator} takes it back with: ssh git@HOST perms ${name} - ${role} ${holder}`;
