// The `Given` steps of Gitano's written scenarios, played on the model alone.
import { withOwnRules, withRulesAhead } from '../../lib/cli/features/suppositions';
import { cached } from '../../lib/model/lists';

const sites = new WeakMap();

/** The site after these steps, the last of which may push some rules. */
export function staged(site, given = []) {
  const rules = given.at(-1)?.argument?.docString?.content;
  if (rules === undefined) return site;
  const words = given.map(({ text }) => text).join('\n');
  const [, name, owner] = /creates repository (.*) for (.*)/.exec(words) ?? [];
  const known = cached(sites, site, () => new Map());
  return cached(known, words + rules, () =>
    name ? withOwnRules(site, name, owner, rules) : withRulesAhead(site, rules),
  );
}
