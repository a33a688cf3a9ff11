// Chooses the scenarios of the policy in force.

import type { CoordinatorContext } from '@cucumber/cucumber/api';
import type { Pickle } from '@cucumber/messages';
import { didYouMean } from '../../lib/model/suggest';
import { abandon } from './abandon';
import {
  DEFAULT_POLICY,
  isShipped,
  POLICIES,
  taggedPolicy,
  unknownPolicy,
  type Policy,
} from './policies';
import { readSettings } from './settings';

export interface Selection {
  /** The one policy that is run, if it is not all of them. */
  only?: Policy;
  /** False once a feature file has failed to parse, which Cucumber reports itself. */
  parses: boolean;
}

export const isDryRun = (): boolean =>
  process.argv.some((arg) => arg === '--dry-run' || arg === '-d');

export const policyOf = (tags: readonly { name: string }[]): Policy =>
  taggedPolicy(tags) ?? readSettings().policy ?? DEFAULT_POLICY;

/** The result is filled in as Cucumber reads the features. */
export function selectScenarios({ on, transform }: CoordinatorContext<unknown>): Selection {
  const { policy, address, ruleset } = readSettings();
  const selection: Selection = { only: policy, parses: true };

  on('paths:resolve', ({ unexpandedSourcePaths }) => {
    const byPath = unexpandedSourcePaths.some((path) => !path.startsWith('features/**/'));
    // A live server or a checkout has one policy. A file that is asked for by name runs anyway.
    if (!byPath && (address ?? ruleset)) selection.only ??= DEFAULT_POLICY;
  });

  on('message', ({ parseError }) => {
    if (parseError) selection.parses = false;
  });

  transform('pickles:filter', (all) => {
    const { only, parses } = selection;
    const stray = (address ?? ruleset) && all.find(({ pickle }) => isStray(pickle, only));
    if (only && stray) {
      const slip =
        isShipped(only) || !didYouMean(only, POLICIES) ? '' : ` ${unknownPolicy(only).message}`;
      abandon(
        `${stray.pickle.uri}:${stray.location.line}: the tag @${policyOf(stray.pickle.tags)} stands for the sample policy of that name, so this scenario would be left out. Rename the tag.${slip}`,
      );
    }
    if (
      only &&
      isMisspelt(
        only,
        all.flatMap(({ pickle }) => pickle.tags),
      )
    )
      abandon(unknownPolicy(only).message);
    const pickles = all.filter(({ pickle }) => !only || policyOf(pickle.tags) === only);
    if (pickles.length === 0 && parses) {
      abandon(
        `No scenario was selected${only ? ` for the ${only} policy` : ''}, so nothing was tested. Check the paths, tags and ACL_POLICY.`,
      );
    }
    return pickles;
  });
  return selection;
}

/**
 * Whether a scenario has another policy's tag by accident. The samples lie in their policy's
 * folder.
 */
function isStray({ uri, tags }: Pickle, only: Policy | undefined): boolean {
  const tagged = taggedPolicy(tags);
  return tagged !== undefined && tagged !== only && !uri.split('/').includes(tagged);
}

/**
 * Whether the policy's name is probably a slip: the features have shipped policies' tags, and none
 * has this one. Most of them would quietly be left out.
 */
function isMisspelt(policy: Policy, tags: readonly { name: string }[]): boolean {
  const isTagged = tags.some(({ name }) => name === `@${policy}`);
  return !isShipped(policy) && !isTagged && taggedPolicy(tags) !== undefined;
}
