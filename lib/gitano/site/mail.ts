// The multimail plugin asks the rules too, though nobody sends it a request.

import { open } from '../../model/logic/variable';
import type { Check } from '../../model/site';
import { anyFacts, CALLERS } from './any-query';
import { anyOwnRules, supposedLines } from './own-rules';
import type { Ruleset } from './ruleset';

/** Whether a repository with any settings and own rules sends mail. */
export const mailCheck = (rules: Ruleset): Check =>
  rules.check(
    anyFacts(rules, 'multimail', CALLERS.mail),
    supposedLines(anyOwnRules(open), 'multimail', rules),
  );
