// How to shut each way round the rules on Gitolite.

import { topOf } from '../../model/finding';
import type { Chain } from '../../model/gains';
import type { Adviser } from '../../model/lint-chains';
import type { Step } from '../../model/question';
import { MAIN_CONF } from '../conf/lines';
import type { GitoliteSite } from '../site';
import type { WrittenConf } from './conf';

const without = (feature: string): string =>
  `take '${feature}' out of the ENABLE list in .gitolite.rc`;

/** A `config` line needs its key in the rc file's GIT_CONFIG_KEYS. */
const setting = (key: string): string =>
  `add "config ${key} = false" under "repo @all", with that key in the rc file's GIT_CONFIG_KEYS`;

export function adviser(conf: WrittenConf, site: GitoliteSite): Adviser {
  const hasDenyRules = conf.statements.some(
    (line) => line.kind === 'config' && line.key.endsWith('.deny-rules'),
  );

  function cureFor({ detour, found: { question, steps }, refusal }: Chain): string | undefined {
    const [{ login, request, repository }] = steps as [Step];
    switch (detour) {
      case 'past-rules': {
        const [feature = ''] = login.past?.split(',') ?? [];
        const cure = FEATURE_CURES[feature] ?? without(feature);
        return site.conf.unknownFeatures.includes(feature) ? `or else ${cure}` : cure;
      }
      case 'shared-key':
        return 'give each a key of its own';
      case 'open-as':
        return without('sudo');
      case 'self-grant':
        return 'whoever made a repository can take any role in it, so give CREATOR as much as the roles have, or deny it to CREATOR above them';
      case 'alias':
        // To show a part of a repository to more people is what a partial copy is for.
        return site.reading.rc.aliases?.some(({ name }) => name === question.repository.name)
          ? `the rules for ${repository.name} count, so remove those for ${question.repository.name}, or else its entry in REPO_ALIASES`
          : undefined;
      case 'denied-but-public':
        return (
          conf.ruleAt(refusal.decidedBy) &&
          'take it from daemon and gitweb too, or remove this line'
        );
      case 'symbolic-ref':
        return without('symbolic-ref');
      case 'by-copy':
        return `a fork brings refs that no rule sees, so ${without('fork')}`;
      case 'replace-refs':
        // Under deny-rules, a deny of any ref stops reading too.
        return hasDenyRules
          ? setting('core.useReplaceRefs')
          : 'add "- refs/replace/ = @all" under a "repo @all" at the top of the conf';
      case 'delete-and-create':
        return request.name === 'delete'
          ? 'take the D from this rule, or give it a + to say what it allows'
          : `whoever made a repository can remove it, so ${without('D')}, or give CREATOR RW+ to say what they can do`;
      case 'renamed-away':
        return setting('diff.renames');
      case 'other-route':
        return undefined;
    }
  }

  return (chain) => {
    const { detour, found, refusal } = chain;
    const cure = cureFor(chain);
    const isOfRefusal = ['renamed-away', 'denied-but-public'].includes(detour);
    const rules = (isOfRefusal ? [refusal] : [...found.verdicts, refusal]).flatMap(
      ({ decidedBy }) => conf.ruleAt(decidedBy) ?? [],
    );
    // One line of the rc file is one finding, however many rules it defeats.
    const [rule] = ['past-rules', 'symbolic-ref', 'by-copy'].includes(detour) ? [] : rules;
    const place = rule ? conf.placeOf(rule) : topOf(MAIN_CONF);
    return cure === undefined
      ? undefined
      : { place, cure, ...(detour === 'open-as' && { check: 'open-sudo' }) };
  };
}

const FEATURE_CURES: Record<string, string> = {
  HTTP_ANON_USER: 'deny it to that user above the rules for @all',
  HOSTNAME: "give the site's rc file, with ACL_GITOLITE_RC or a snapshot",
  Shell:
    'give those users another account on the server, and take them off the Shell line in .gitolite.rc',
  Mirroring: 'give server-* keys only to hosts that may hold everything',
  config: 'take the keys that bear on git or Gitolite out of user-configs',
  option: 'take the options that bear on access out of user-options',
};
