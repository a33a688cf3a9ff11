// What `coverage` and `mutate` need to know of Lace.

import { decides } from '../model/checks';
import type { Mutator, RuleLine } from '../model/mutant';
import type { Site } from '../model/site';
import { extraAllows, mutantsOf } from './analysis/mutants';
import type { Program } from './lace/link';
import { walk } from './lace/syntax';
import { mayHold } from './site/any-query';
import { hazardsIn } from './site/hazards';
import { mailCheck } from './site/mail';
import { Ruleset } from './site/ruleset';
import { compileSite, isRepositoryFile } from './vocabulary';

const programOf = ({ files }: Site): Program => compileSite(files).program;

export const mutator: Mutator = {
  rules(site) {
    const rules = new Map<string, RuleLine>();
    const mail = mailCheck(new Ruleset(site.files));
    const decidesMail = (place: string): boolean =>
      mail.some((line) => line.verdict?.decidedBy === place && mayHold(decides(mail, line)));
    for (const { statement } of walk(programOf(site).statements)) {
      const { kind, file, line, text } = statement;
      if ((kind === 'verdict' || kind === 'default') && !isRepositoryFile(file))
        rules.set(`${file}:${line}`, {
          file,
          line,
          text,
          ...(decidesMail(`${file}:${line}`) && { isOpaque: true }),
        });
    }
    return [...rules.values()];
  },
  mutants: (site, withExtraAllows) => [
    ...mutantsOf(programOf(site), site.files),
    ...(withExtraAllows ? extraAllows() : []),
  ],
  errorIn(original, mutant) {
    const [before, after] = [original, mutant].map((site) => [...hazardsIn(programOf(site))]);
    return before?.length === 0 ? after?.[0]?.problem : undefined;
  },
};
