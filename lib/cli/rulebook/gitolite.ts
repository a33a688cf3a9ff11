import { keyHolder, type Files } from '../../gitolite/conf/statements';
import { confMutants, extraConfAllows } from '../../gitolite/mutants';
import { SiteConf } from '../../old/gitolite/site-conf';
import { isSurveyable, visitsTo } from '../../old/gitolite/visits';
import type { Example } from '../../gitano/analysis/difference';
import { readGitoliteCheckout } from '../../gitolite/checkout';
import type { GitoliteOptions } from '../../gitolite/engine/oracle';
import { GitoliteRuling } from '../../gitolite/sandbox/ruling';
import { survey, type Surveyed } from '../../old/gitolite/survey';
import { replayer, type Asked } from './replay-gitolite';
import type { Rule, Rulebook } from './rulebook';
import { SharedOracle } from './shared-oracle';

const placeOf = (rule?: Omit<Rule, 'text'>): string => `${rule?.file}:${rule?.line}`;

export function gitoliteRulebook(folder: string, options: GitoliteOptions): Rulebook<Asked> {
  const tree = readGitoliteCheckout(folder);
  const conf = new SiteConf(tree);
  // What scenarios add stays on a server, so their confs get one of their own.
  const [original, mutated, scenarios] = [1, 2, 3].map(() => new SharedOracle(options)) as [
    SharedOracle,
    SharedOracle,
    SharedOracle,
  ];
  return {
    tree,

    rules: () =>
      original.with(tree, () => {
        const rules = conf.rules.map(({ file, line, text }) => ({ file, line, text }));
        return [...new Map(rules.map((rule) => [placeOf(rule), rule])).values()];
      }),

    unreachable: (rules) =>
      original.with(tree, async (oracle, { roles }) => {
        const answers = await survey(oracle, [...visitsTo([conf], roles)]);
        const deciding = new Set(
          answers.map(({ verdict, isReached }) => isReached && placeOf(verdict.rule)),
        );
        return rules.filter((rule) => isSurveyable(conf) && !deciding.has(placeOf(rule)));
      }),

    mutants: (withExtraAllows) => [
      ...confMutants(tree),
      ...(withExtraAllows ? extraConfAllows() : []),
    ],

    recall(ruling, site) {
      if (!(ruling instanceof GitoliteRuling)) return undefined;
      const changed = [...ruling.conf].filter(
        ([path, text]) => !keyHolder(path) && text !== site.get(path),
      );
      const isAdded = ([path, text]: [string, string]): boolean =>
        text.startsWith(site.get(path) ?? '');
      const added = changed
        .filter(isAdded)
        .map(([path, text]): [string, string] => [path, text.slice(site.get(path)?.length ?? 0)]);
      return {
        question: {
          asked: { question: ruling.question, added },
          edited: changed.filter((one) => !isAdded(one)),
        },
        answer: { allowed: ruling.allowed, reason: ruling.answer.said },
      };
    },

    replay: replayer(tree, scenarios),

    async compare(_, changed: Files) {
      const [visits, before] = await original.with(tree, async (oracle, { roles }) => {
        const all = [...visitsTo([conf, new SiteConf(changed)], roles)];
        return [all, await survey(oracle, all)] as const;
      });
      const after = await mutated.with(changed, (oracle) => survey(oracle, visits));
      const changes = after.filter(
        ({ isReached, verdict }, index) =>
          isReached &&
          before[index]?.isReached &&
          verdict.allowed !== before[index].verdict.allowed,
      );
      const shown = changes.find(({ verdict }) => verdict.allowed) ?? changes[0];
      if (shown) return { example: exampleOf(shown) };
      return isSurveyable(conf)
        ? {
            equivalence:
              "Gitolite gives the same answers for today's people, on every repository and each kind of ref",
          }
        : {};
    },
    certainty: 'Compared',

    close: () => [original, mutated, scenarios].forEach((oracle) => oracle.stop()),
  };
}

function exampleOf({
  question: { user, repository, perm, ref, creator },
  visit,
  verdict,
}: Surveyed): Example {
  const request = { user, repository, perm, ref, creator, role: visit.role };
  return verdict.allowed
    ? { request, before: 'deny', after: 'allow' }
    : { request, before: 'allow', after: 'deny' };
}
